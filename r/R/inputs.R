# Turns vectors, matrices and data frames into the bytes of a NumPy file.

refuse <- function(name, ...) stop("`", name, "` ", ..., call. = FALSE)

is_numbers <- function(x) is.numeric(x) || is.logical(x)

npy <- function(type, shape, by_columns, bytes) {
  order <- if (by_columns) "True" else "False"
  text <- sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s,)}\n", type, order, paste(sprintf("%d", shape), collapse = ", "))
  header <- charToRaw(enc2utf8(text))
  c(as.raw(0x93), charToRaw("NUMPY"), as.raw(c(3, 0)), four_bytes(length(header)), header, bytes)
}

encode <- function(name, data) {
  if (name == "maps" && inherits(data, "list")) {
    data <- aperm(simplify2array(data), c(3, 1, 2))
  }
  if (min(length(data), NROW(data)) == 0) {
    refuse(name, "is empty")
  }
  if (length(dim(data)) == 2 && !is.null(colnames(data))) {
    return(encode_table(name, as.data.frame(data, optional = TRUE)))
  }
  if (!is_numbers(data)) {
    refuse(name, "must be numbers, a data frame or a path, and not ", class(data)[1])
  }
  npy("'<f8'", if (is.null(dim(data))) length(data) else dim(data), TRUE, double_bytes(data))
}

encode_table <- function(name, table) {
  if (anyDuplicated(names(table)) || !all(nzchar(names(table)))) {
    refuse(name, "needs a different name for each column")
  }
  if (any(vapply(table, function(column) is.list(column) || NCOL(column) > 1, TRUE))) {
    refuse(name, "has a column that is not a vector")
  }
  columns <- lapply(table, encode_column)
  labels <- gsub("(['\\\\])", "\\\\\\1", names(table))
  fields <- sprintf("('%s', '%s')", labels, vapply(columns, function(column) column$type, ""))
  bytes <- do.call(rbind, lapply(unname(columns), function(column) matrix(column$bytes, ncol = nrow(table))))
  npy(paste0("[", paste(fields, collapse = ", "), "]"), nrow(table), FALSE, as.vector(bytes))
}

encode_column <- function(column) {
  if (is_numbers(column)) {
    return(list(type = "<f8", bytes = double_bytes(column)))
  }
  labels <- factor(enc2utf8(as.character(column)))
  letters <- lapply(c(levels(labels), ""), utf8ToInt)
  width <- max(lengths(letters), 1)
  padded <- matrix(vapply(letters, function(codes) c(codes, integer(width - length(codes))), integer(width)), nrow = width)
  chosen <- ifelse(is.na(labels), length(letters), as.integer(labels))
  list(type = paste0("<U", width), bytes = four_bytes(padded[, chosen]))
}
