\name{sense}
\alias{sense}
\alias{calibrate}
\alias{align}
\alias{register}
\alias{check}
\title{Fit, calibrate or align when the matching is unknown}
\description{
\code{sense} fits a linear model to values that lost their order. \code{calibrate} maps peaks onto a reference list.
\code{align} maps one set of points, or one scan, onto another; \code{register} does so for a stated kind of map, with a proof.
\code{check} says whether exact measurements could determine the coefficients at all.

Data are vectors, matrices, data frames or paths, and a row with \code{NA} is left out with a warning.
A column is a name or a number from 1. An argument that is \code{NULL} leaves the default of the command's flag of that name.
}
\usage{
sense(design, values, intercept = NULL, columns = NULL, value = NULL,
      responses = NULL, weights = NULL, group = NULL, ordered = NULL,
      signs = NULL, overlap = NULL, maps = NULL, estimate = NULL, noise = NULL,
      method = NULL, box = NULL, depth = NULL, time_limit = NULL, gap = NULL,
      threads = NULL, seed = NULL, assess = NULL, server = NULL, listen = NULL,
      matches = NULL, report = NULL, decimal = NULL, header = NULL,
      no_header = NULL)

calibrate(measured, reference, range = NULL, span = NULL, gain = NULL,
          degree = NULL, within = NULL, measured_column = NULL,
          reference_column = NULL, apply = NULL, output = NULL,
          time_limit = NULL, gap = NULL, threads = NULL, seed = NULL,
          assess = NULL, server = NULL, listen = NULL, matches = NULL,
          report = NULL, decimal = NULL, header = NULL, no_header = NULL)

align(model, scene, transform = NULL, reflect = NULL, overlap = NULL,
      within = NULL, scale = NULL, guess = NULL, viewpoints = NULL,
      label = NULL, columns = NULL, model_columns = NULL, scene_columns = NULL,
      apply = NULL, output = NULL, time_limit = NULL, gap = NULL,
      threads = NULL, seed = NULL, assess = NULL, server = NULL, listen = NULL,
      matches = NULL, report = NULL, decimal = NULL, header = NULL,
      no_header = NULL)

register(model, scene, transform = NULL, reflect = NULL, overlap = NULL,
         scale = NULL, method = NULL, box = NULL, depth = NULL,
         tolerance = NULL, label = NULL, columns = NULL, model_columns = NULL,
         scene_columns = NULL, apply = NULL, output = NULL, time_limit = NULL,
         gap = NULL, threads = NULL, seed = NULL, assess = NULL, server = NULL,
         listen = NULL, matches = NULL, report = NULL, decimal = NULL,
         header = NULL, no_header = NULL)

check(unknowns = NULL, rows = NULL, values = NULL, responses = NULL,
      signs = NULL, design = NULL, intercept = NULL, columns = NULL,
      maps = NULL, time_limit = NULL, decimal = NULL, header = NULL,
      no_header = NULL)
}
\arguments{
\item{design}{A row for each possible measurement, and a column for each unknown.}
\item{values}{For \code{sense}, the measurements in any order. For \code{check}, how many rows are measured.}
\item{intercept}{Whether to fit a constant term too.}
\item{columns}{The columns to use: of the design, or the coordinates of both sets.}
\item{value}{The column of values, if there are several.}
\item{responses}{Several columns of values that moved together, or \code{"all"}. For \code{check}, their number.}
\item{weights}{What multiplies each response's sum of squares.}
\item{group}{A column of labels in both inputs; values move only within their group.}
\item{ordered}{Whether the values kept their order.}
\item{signs}{Whether their signs were lost too.}
\item{overlap}{The pairs to match: a number, a share such as \code{"70\%"}, or \code{"auto"}.}
\item{maps}{A list of matrices, one of which acted in place of a shuffle.}
\item{estimate}{\code{"optimum"} or \code{"likelihood"}.}
\item{noise}{The noise's standard deviation, if it is known.}
\item{method}{A published method to run in place of the search.}
\item{box}{Half the edge of the cube that the paper's algorithm searches.}
\item{depth}{How often that may halve each edge.}
\item{time_limit}{Seconds after which to stop with the best answer so far; 0 for none.}
\item{gap}{The relative gap that counts as optimal.}
\item{threads}{By default, all cores.}
\item{seed}{Picks the first guesses.}
\item{assess}{\code{FALSE} skips the verdict.}
\item{server}{The URL of a server whose workers share the proof. The inputs must then be paths.}
\item{listen}{An address at which to be that server.}
\item{matches}{A file to write the matched rows to.}
\item{report}{An HTML file to write a page with plots to.}
\item{decimal}{\code{"point"} or \code{"comma"}, where a file leaves it unclear.}
\item{header}{Input files whose first row is a header although it holds numbers.}
\item{no_header}{Input files whose first row is data.}
\item{measured}{The peaks or pulses.}
\item{reference}{The list that they are to be matched to.}
\item{range}{Roughly what the map gives at the two ends of the span.}
\item{span}{Those ends; by default the least and the greatest measured.}
\item{gain}{Limits on the mean slope.}
\item{degree}{The polynomial's, from 1 to 5.}
\item{within}{How far apart a pair may be.}
\item{measured_column}{The column of \code{measured} to use.}
\item{reference_column}{The column of \code{reference} to use.}
\item{apply}{Other data for \code{output}. \code{predict} is usually simpler.}
\item{output}{A file to write the moved or calibrated rows to.}
\item{model}{The points to move, one a row.}
\item{scene}{The points to move them onto.}
\item{transform}{The kind of map, such as \code{"rigid"}, \code{"similarity"} or \code{"affine"}.}
\item{reflect}{Whether to allow a mirror image.}
\item{scale}{The least and the greatest scale.}
\item{guess}{A matrix to refine.}
\item{viewpoints}{A list of the places where the two sensors stood.}
\item{label}{A column of labels; points pair only with their own.}
\item{model_columns}{The model's coordinates.}
\item{scene_columns}{The scene's coordinates.}
\item{tolerance}{The distance within which the method \code{"apm"} stops.}
\item{unknowns}{The number of coefficients of a generic design.}
\item{rows}{The number of its rows.}
}
\value{
A list with the fields of the command's JSON, and indices from 1. Look at \code{verdict} first: it is \code{"reliable"},
\code{"doubtful"}, \code{"unreliable"} or \code{"unassessed"}. Each row of \code{matches} is a row of the first input and a row of the second.
Warnings have the class \code{homsense_warning}, and a \code{code}.
}
\seealso{\code{\link{homsense-methods}}, \code{\link{link}}}
\examples{
\dontrun{
design <- matrix(rnorm(300), 100)
fit <- sense(design, sample(design \%*\% c(1.5, -2, 0.5)))
coef(fit)
}
}
