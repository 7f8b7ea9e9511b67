# The formula interface to the link command. R builds the design, so factors and NA behave as in lm.

# The columns that say what the linker knows. They are evaluated in the data, as lm's weights are.
linker_columns <- c("probability", "candidates", "group", "trusted")

link <- function(formula, data, family = "gaussian", rate = NULL, probability = NULL, rate_columns = NULL, candidates = NULL,
                 group = NULL, trusted = NULL, subset, na.action, contrasts = NULL, # nolint: object_name_linter. These are lm's.
                 time_limit = NULL, threads = NULL, matches = NULL, report = NULL) {
  family <- family_name(family)
  call <- match.call()
  framing <- call[c(1, match(c("formula", "data", "subset", "na.action", linker_columns), names(call), 0))]
  framing[[1]] <- quote(stats::model.frame)
  framing$drop.unused.levels <- TRUE
  framing$rate_columns <- rate_matrix(rate_columns, if (!missing(data)) data)
  quoted <- Filter(function(name) is.character(framing[[name]]), linker_columns)
  if (length(quoted) > 0) {
    refuse(quoted[1], "is evaluated in `data`, so name its column without quotes")
  }
  if (!is.null(framing$trusted)) { # NA is not trusted, and no reason to drop a row
    framing$trusted <- bquote(tolower(.(framing$trusted)) %in% c("true", "1", "yes"))
  }
  frame <- eval(framing, parent.frame())
  terms <- attr(frame, "terms")
  design <- design_of(frame, contrasts)

  # As in lm, a column that the earlier ones explain gets NA.
  pivoted <- qr(design)
  kept <- sort(pivoted$pivot[seq_len(pivoted$rank)])
  if (length(kept) < 2) {
    refuse("formula", "has no predictor that varies")
  }
  given <- link_arguments(frame, design[, kept[-1], drop = FALSE], family)
  given <- c(given, list(family = family, rate = rate, time_limit = time_limit, threads = threads, matches = matches, report = report))
  fit <- run("link", "table", given, c("homsense_link", "homsense_fit"))

  padded <- function(x) replace(stats::setNames(rep(NA_real_, ncol(design)), colnames(design)), kept, x)
  for (field in intersect(c("coefficients", "standard_errors", "least_squares"), names(fit))) {
    fit[[field]] <- padded(fit[[field]])
  }
  if (!is.null(fit$intervals)) {
    fit$intervals <- cbind(`2.5 %` = padded(fit$intervals[, 1]), `97.5 %` = padded(fit$intervals[, 2]))
  }
  for (field in c("fitted", "residuals", "probabilities")) {
    names(fit[[field]]) <- rownames(frame)[fit$rows]
  }
  fit$by_rate <- lapply(fit$by_rate, function(rated) list(rate = rated$rate, coefficients = padded(rated$coefficients)))
  fit$names <- colnames(design)
  fit$rows <- NULL
  fit[c("call", "terms", "xlevels", "contrasts", "na.action")] <- list(
    call, terms, stats::.getXlevels(terms, frame), attr(design, "contrasts"), attr(frame, "na.action")
  )
  fit
}

links <- c(gaussian = "identity", binomial = "logit", poisson = "log", gamma = "log")

family_name <- function(family) {
  if (is.function(family)) {
    family <- family()
  }
  name <- tolower(if (inherits(family, "family")) family$family else family)
  if (length(name) != 1 || !name %in% names(links)) {
    refuse("family", "must be gaussian, binomial, poisson or gamma")
  }
  if (inherits(family, "family") && family$link != links[[name]]) {
    refuse("family", "must have the ", links[[name]], " link, and not ", family$link)
  }
  name
}

rate_matrix <- function(formula, data) {
  if (is.null(formula)) {
    return(NULL)
  }
  if (!inherits(formula, "formula") || length(formula) != 2) {
    refuse("rate_columns", "must be a formula with no response, such as ~ a + b")
  }
  columns <- stats::model.matrix(formula, stats::model.frame(formula, data, na.action = stats::na.pass, drop.unused.levels = TRUE))
  columns[, colnames(columns) != "(Intercept)", drop = FALSE]
}

design_of <- function(frame, contrasts) {
  terms <- attr(frame, "terms")
  if (attr(terms, "response") == 0 || attr(terms, "intercept") == 0 || !is.null(stats::model.offset(frame))) {
    refuse("formula", "needs a response and an intercept, and can have no offset")
  }
  if (anyNA(frame)) {
    refuse("data", "has NA, which `na.action` left in")
  }
  stats::model.matrix(terms, frame, contrasts)
}

# Returns the table, and the flags that name its columns.
link_arguments <- function(frame, predictors, family) {
  response <- stats::model.response(frame)
  if (!is_numbers(response) && family == "binomial") {
    response <- factor(response)
    response <- response != levels(response)[1] # as in glm
  }
  if (!is_numbers(response) || NCOL(response) != 1) {
    refuse("formula", "needs a response that is one vector of numbers, or for the binomial family a factor")
  }
  given <- list(table = as.data.frame(predictors, optional = TRUE), response = names(frame)[1], columns = colnames(predictors))
  given$table[[given$response]] <- as.vector(response)
  for (name in linker_columns) {
    label <- paste0("(", name, ")")
    column <- frame[[label]]
    if (!is.null(column)) {
      given$table[[label]] <- if (name %in% c("candidates", "group")) match(column, unique(column)) else column
      given[[name]] <- label
    }
  }
  covariates <- frame[["(rate_columns)"]]
  if (!is.null(covariates)) {
    given$rate_columns <- paste("(rate)", colnames(covariates))
    given$table[given$rate_columns] <- as.data.frame(covariates)
  }
  given
}
