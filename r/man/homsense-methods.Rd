\name{homsense-methods}
\alias{homsense-methods}
\alias{print.homsense}
\alias{summary.homsense}
\alias{confint.homsense_link}
\alias{predict.homsense_link}
\alias{predict.homsense_map}
\alias{plot.homsense_fit}
\title{What can be done with a result}
\description{
\code{print} gives the verdict and the coefficients, and \code{summary} all that the command would print.
\code{coef} gives the coefficients, or a map's homogeneous matrix. \code{confint} gives intervals, where there are standard errors.
\code{predict} fits more rows, calibrates more values or moves more points.
\code{plot} draws the residuals, with doubted matches or links in orange; or the moved model over the scene.
}
\usage{
\method{print}{homsense}(x, ...)
\method{summary}{homsense}(object, ...)
\method{confint}{homsense_link}(object, parm, level = 0.95, ...)
\method{predict}{homsense_link}(object, newdata, type = c("response", "link"), ...)
\method{predict}{homsense_map}(object, newdata, ...)
\method{plot}{homsense_fit}(x, xlab = "fitted", ylab = "residual", main = x$verdict,
  col = NULL, ...)
}
\arguments{
\item{x, object}{A result.}
\item{parm}{The coefficients to give intervals for; by default all.}
\item{level}{The confidence level. For \code{link} it can only be 0.95.}
\item{newdata}{Rows like those of the first input. Without it, the fitted values or the moved model are returned.}
\item{type}{The scale of the predictions.}
\item{xlab, ylab, main, col, ...}{Passed on to the function that prints or draws.}
}
