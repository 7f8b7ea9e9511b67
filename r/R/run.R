# Turns a function's arguments into the command's, and its reply into a result.

data_flags <- c("design", "maps", "guess", "apply")
column_flags <- c("columns", "model_columns", "scene_columns", "responses", "rate_columns")

is_path <- function(x) is.character(x) && length(x) == 1

# A path gets a folder, so that it is not taken for an argument's name.
as_path <- function(path) if (basename(path) == path) file.path(".", path) else path.expand(path)

spell <- function(name, value) {
  if (is.list(value)) {
    return(paste(vapply(value, spell, "", name = name), collapse = ":"))
  }
  if (!is.atomic(value) || length(value) == 0 || anyNA(value)) {
    refuse(name, "must be a number, a name or a flag, and not missing")
  }
  if (is.logical(value)) {
    value <- tolower(value)
  } else if (is.numeric(value)) {
    value <- sprintf("%.15g", as.double(value))
  } else if (name %in% column_flags) {
    value <- paste0("\"", gsub("\"", "\"\"", value), "\"")
  } else if (name %in% c("matches", "report", "output")) {
    value <- path.expand(value)
  }
  paste(value, collapse = ",")
}

# Returns the command's arguments, and the inputs that are not files. `files` names the arguments that are its files.
pose <- function(command, files, given) {
  given <- given[names(given) %in% files | !vapply(given, is.null, TRUE)]
  is_data <- names(given) %in% c(files, data_flags)
  in_memory <- is_data & !vapply(given, is_path, TRUE)
  called <- as.list(stats::setNames(names(given), names(given)))
  called[is_data & !in_memory] <- lapply(given[is_data & !in_memory], as_path)
  # If one table is given twice, its columns are shared out as those of one file are.
  if (length(files) == 2 && is.data.frame(given[[files[1]]]) && identical(given[[files[1]]], given[[files[2]]])) {
    called[[files[2]]] <- files[1]
  }
  flags <- lapply(setdiff(names(given), files), function(name) {
    value <- given[[name]]
    spelt <- if (name %in% data_flags) called[[name]] else if (grepl("header", name)) vapply(value, as_path, "") else spell(name, value)
    paste0("--", chartr("_", "-", name), "=", spelt)
  })
  list(
    args = as.list(unname(c(command, unlist(flags), "--", unlist(called[files])))),
    inputs = Map(encode, names(given)[in_memory], given[in_memory])
  )
}

run <- function(command, files, given, class) {
  job <- pose(command, files, given)
  reply <- exchange(list(args = job$args), job$inputs)
  if (is.null(reply$answer)) {
    stop(in_r_terms(reply$error), call. = FALSE)
  }
  result <- reply$answer
  result[names(reply$arrays)] <- reply$arrays
  result$axes <- reply$axes
  result$summary <- in_r_terms(reply$summary)
  for (note in result$warnings) {
    message <- sprintf("%s [%s]", in_r_terms(note$message), note$code)
    warning(warningCondition(message, code = note$code, class = "homsense_warning"))
  }
  if (!is.null(reply$error)) { # an output could not be written, and the answer is not lost
    warning(in_r_terms(reply$error), call. = FALSE)
  }
  structure(with_names(from_one(result)), class = c(class, "homsense"))
}

# The fields that hold indices, wherever they stand.
index_fields <- c("matches", "rows", "map")

from_one <- function(result) {
  shift <- function(part, fields) {
    for (field in intersect(fields, names(part))) {
      part[[field]] <- part[[field]] + 1L
      storage.mode(part[[field]]) <- "integer"
    }
    part
  }
  result <- shift(result, index_fields)
  if (!is.null(result[["pairs"]])) {
    result$pairs <- lapply(result$pairs, shift, c("first", "second"))
  }
  if (!is.null(result$witness)) {
    result$witness[c("first", "second")] <- lapply(result$witness[c("first", "second")], shift, index_fields)
  }
  result
}

with_names <- function(result) {
  for (field in intersect(c("coefficients", "standard_errors", "least_squares"), names(result))) {
    names(result[[field]]) <- result[["names"]]
  }
  if (!is.null(result$uncertain)) {
    result$uncertain <- result$uncertain == 1
  }
  result
}
