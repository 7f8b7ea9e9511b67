# One request to the command, and its reply. The Go package internal/app/pipe describes the messages.

greeting <- "homsense pipe 1\n"

four_bytes <- function(count) writeBin(as.integer(count), raw(), size = 4, endian = "little")

double_bytes <- function(numbers) writeBin(as.double(numbers), raw(), endian = "little")

# `inputs` is a named list of raw vectors.
exchange <- function(request, inputs) {
  paths <- c(tempfile(), tempfile())
  on.exit(unlink(paths))
  request$last <- TRUE
  request$inputs <- unname(Map(function(name, bytes) list(name = name, size = length(bytes)), names(inputs), inputs))
  text <- charToRaw(enc2utf8(jsonlite::toJSON(request, auto_unbox = TRUE, digits = NA, json_verbatim = TRUE)))
  writeBin(c(four_bytes(length(text)), text, unlist(inputs, use.names = FALSE)), paths[1])
  command <- find_command()
  status <- system2(command, "pipe", stdin = paths[1], stdout = paths[2])

  replies <- file(paths[2], "rb")
  on.exit(close(replies), add = TRUE, after = FALSE)
  if (!identical(readBin(replies, "raw", nchar(greeting)), charToRaw(greeting))) {
    stop(command, " is not the command of this version of the package", call. = FALSE)
  }
  if (status != 0) {
    stop("the homsense command was interrupted, or ended with status ", status, call. = FALSE)
  }
  read_reply(replies)
}

read_reply <- function(replies) {
  text <- rawToChar(readBin(replies, "raw", readBin(replies, "integer", size = 4, endian = "little")))
  Encoding(text) <- "UTF-8"
  reply <- jsonlite::fromJSON(text, simplifyDataFrame = FALSE)
  arrays <- list()
  for (listed in reply$arrays) {
    numbers <- readBin(replies, "double", listed$rows * max(listed$columns, 1), endian = "little")
    arrays[[listed$name]] <- if (listed$columns > 0) matrix(numbers, ncol = listed$columns, byrow = TRUE) else numbers
  }
  reply$arrays <- arrays
  reply
}

# jsonlite writes at most 15 digits, so the numbers of a map are spelt here.
exact_json <- function(x) {
  entries <- if (is.matrix(x)) apply(x, 1, exact_json) else sprintf("%.17g", as.double(x))
  structure(paste0("[", paste(entries, collapse = ","), "]"), class = "json")
}

# Spells the flags in one of the command's messages as arguments.
in_r_terms <- function(message) {
  flags <- gregexpr("(?<![\\w/\\\\-])--[a-z]+(-[a-z]+)*", message, perl = TRUE)
  regmatches(message, flags) <- lapply(regmatches(message, flags), function(flag) sprintf("`%s`", chartr("-", "_", substring(flag, 3))))
  gsub("'homsense (\\w+)'", "\\1()", message)
}
