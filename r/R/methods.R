# What can be done with a result. coef, fitted and residuals find its fields by their defaults.

print.homsense <- function(x, ...) {
  if (inherits(x, "homsense_check")) {
    cat(x$summary)
    return(invisible(x))
  }
  cat(sub("\n\n.*", "", x$summary), "\n\n", sep = "")
  print(coef(x), ...)
  if (!is.null(x$na.action)) {
    cat("(", stats::naprint(x$na.action), ")\n", sep = "")
  }
  invisible(x)
}

summary.homsense <- function(object, ...) structure(list(text = object$summary), class = "summary.homsense")

print.summary.homsense <- function(x, ...) {
  cat(x$text)
  invisible(x)
}

coef.homsense_map <- function(object, ...) object$matrix

nobs.homsense_fit <- function(object, ...) length(object$residuals)

chosen_rows <- function(intervals, parm) if (missing(parm)) intervals else intervals[parm, , drop = FALSE]

no_errors <- function() stop("this result has no standard errors, and so no intervals", call. = FALSE)

confint.homsense_link <- function(object, parm, level = 0.95, ...) {
  if (!identical(level, 0.95)) {
    refuse("level", "can only be 0.95, since the intervals allow for the rate and need not be symmetric")
  }
  if (is.null(object$intervals)) no_errors()
  chosen_rows(object$intervals, parm)
}

student_intervals <- function(estimates, errors, freedom, level) {
  if (is.null(errors)) no_errors()
  tails <- (1 + c(-level, level)) / 2
  intervals <- estimates + outer(as.vector(errors), stats::qt(tails, freedom))
  dimnames(intervals) <- list(names(estimates), paste(format(100 * tails, trim = TRUE), "%"))
  intervals
}

confint.homsense_sense <- function(object, parm, level = 0.95, ...) {
  freedom <- length(object$residuals) - length(object$coefficients)
  chosen_rows(student_intervals(object$coefficients, object$standard_errors, freedom, level), parm)
}

confint.homsense_map <- function(object, parm, level = 0.95, ...) {
  entries <- stats::setNames(as.vector(object$matrix), sprintf("[%d,%d]", row(object$matrix), col(object$matrix)))
  chosen_rows(student_intervals(entries, object$standard_errors, Inf, level), parm)
}

confint.homsense_calibration <- function(object, parm, level = 0.95, ...) no_errors()

predict.homsense_link <- function(object, newdata, type = c("response", "link"), ...) {
  chkDots(...)
  family <- stats::make.link(links[[object$family]])
  type <- match.arg(type)
  if (missing(newdata)) {
    return(stats::napredict(object$na.action, if (type == "link") family$linkfun(object$fitted) else object$fitted))
  }
  terms <- stats::delete.response(object$terms)
  frame <- stats::model.frame(terms, newdata, na.action = stats::na.pass, xlev = object$xlevels)
  used <- !is.na(object$coefficients)
  linear <- drop(stats::model.matrix(terms, frame, object$contrasts)[, used, drop = FALSE] %*% object$coefficients[used])
  if (type == "link") linear else family$linkinv(linear)
}

predict.homsense_sense <- function(object, newdata, ...) {
  chkDots(...)
  if (missing(newdata)) {
    return(object$fitted)
  }
  slopes <- if (object$intercept) object$names[-1] else object$names
  design <- rows_of(by_name(newdata, slopes), length(slopes))
  if (object$intercept) {
    design <- cbind(1, design)
  }
  predictions <- design %*% coef(object)
  if (ncol(predictions) == 1) drop(predictions) else predictions
}

# With several responses there is a column for each, as for lm.
coef.homsense_sense <- function(object, ...) {
  if (length(object$responses) < 2) {
    return(object$coefficients)
  }
  coefficients <- do.call(cbind, lapply(object$responses, function(response) response$coefficients))
  dimnames(coefficients) <- list(object$names, vapply(object$responses, function(response) response$name, ""))
  coefficients
}

# Takes the columns by name, if both they and the fit's have names.
by_name <- function(newdata, wanted) {
  if (is.null(colnames(newdata)) || all(grepl("^(column)?[0-9]+$", wanted))) {
    return(newdata)
  }
  absent <- setdiff(wanted, colnames(newdata))
  if (length(absent) > 0) {
    refuse("newdata", "lacks the columns ", toString(absent))
  }
  newdata[, wanted, drop = FALSE]
}

# Takes a vector for one row, unless a row has only one number.
rows_of <- function(newdata, width) {
  rows <- if (is.null(dim(newdata)) && width > 1) rbind(newdata, deparse.level = 0) else as.matrix(newdata)
  if (!is_numbers(rows) || ncol(rows) != width) {
    refuse("newdata", "must have ", width, " columns of numbers")
  }
  rows
}

images <- function(map, numbers) {
  reply <- exchange(list(map = map), list(points = double_bytes(numbers)))
  if (!is.null(reply$error)) {
    stop(reply$error, call. = FALSE)
  }
  reply$arrays$images
}

predict.homsense_calibration <- function(object, newdata, ...) {
  chkDots(...)
  if (missing(newdata)) {
    return(object$fitted)
  }
  images(lapply(object[c("chebyshev", "domain")], exact_json), rows_of(newdata, 1))
}

predict.homsense_map <- function(object, newdata, ...) {
  chkDots(...)
  if (missing(newdata)) {
    return(object$moved)
  }
  map <- list(transform = object$transform, matrix = exact_json(object$matrix), axes = ncol(object$matrix) - 1)
  if (!is.null(object$bend)) {
    map$bend <- lapply(object$bend, exact_json)
    map$bend$radius <- structure(sprintf("%.17g", as.double(object$bend$radius)), class = "json")
  }
  images(map, t(rows_of(by_name(newdata, object$axes), map$axes)))
}

plot.homsense_fit <- function(x, xlab = "fitted", ylab = "residual", main = x$verdict, col = NULL, ...) {
  doubted <- if (is.null(x$probabilities)) x$uncertain else x$probabilities < 0.5
  colours <- if (length(doubted) > 0) ifelse(doubted, "darkorange", "steelblue") else "steelblue"
  graphics::plot(x$fitted, x$residuals, col = if (is.null(col)) colours else col, xlab = xlab, ylab = ylab, main = main, ...)
  graphics::abline(h = 0, lty = 2)
  invisible(x)
}

plot.homsense_map <- function(x, xlab = "x", ylab = "y", main = x$verdict, ...) {
  graphics::plot(rbind(x$scene, x$moved)[, 1:2], type = "n", asp = 1, xlab = xlab, ylab = ylab, main = main, ...)
  graphics::points(x$scene[, 1:2], col = "steelblue")
  graphics::points(x$moved[, 1:2], col = "darkorange", pch = 3)
  invisible(x)
}
