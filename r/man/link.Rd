\name{link}
\alias{link}
\title{Regression on records of which some were wrongly linked}
\description{
Estimates the fit that the rightly linked table would give. It corrects for wrong links only if their share is
given, or shows in the data; otherwise it returns the plain fit, with a warning. Factors and \code{NA} behave as in \code{\link[stats]{lm}}.
}
\usage{
link(formula, data, family = "gaussian", rate = NULL, probability = NULL,
     rate_columns = NULL, candidates = NULL, group = NULL, trusted = NULL,
     subset, na.action, contrasts = NULL, time_limit = NULL, threads = NULL,
     matches = NULL, report = NULL)
}
\arguments{
\item{formula}{The model, with an intercept. Its response is what may be wrongly linked.}
\item{data, subset, na.action, contrasts}{As in \code{lm}.}
\item{family}{\code{"gaussian"}, \code{"binomial"}, \code{"poisson"} or \code{"gamma"}; or the same as a family, such as \code{Gamma("log")}.}
\item{rate}{The known share of wrong links among all the rows.}
\item{probability}{The linker's probability that each link is right. This and the next three are evaluated in \code{data}, as the weights of \code{lm} are.}
\item{candidates}{Labels. Rows that share one are rival links of one record, of which at most one is right.}
\item{group}{Labels. Responses moved only within their group.}
\item{trusted}{\code{TRUE} for the rows that are known to be linked rightly.}
\item{rate_columns}{A formula such as \code{~ a + b}, for the log-odds of a wrong link.}
\item{time_limit}{Seconds after which to stop with the fit so far.}
\item{threads}{By default, all cores.}
\item{matches}{A file to write each row to, with its probability of being right.}
\item{report}{An HTML file to write a page with plots to.}
}
\value{
A list with the fields of the command's JSON, such as \code{verdict}, \code{coefficients}, \code{least_squares}, \code{mismatch_rate}
and \code{by_rate}; and each row's \code{fitted}, \code{residuals} and \code{probabilities} of being right.
}
\seealso{\code{\link{homsense-methods}}}
\examples{
\dontrun{
fit <- link(stations ~ mag + depth, quakes, rate = 0.05)
confint(fit)
}
}
