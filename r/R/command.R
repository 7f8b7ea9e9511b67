# Finding the command, and building it.

command_name <- function() if (.Platform$OS.type == "windows") "homsense.exe" else "homsense"

built_command <- function() file.path(tools::R_user_dir("homsense", "cache"), command_name())

find_command <- function() {
  named <- Sys.getenv("HOMSENSE_BINARY")
  if (nzchar(named) && !file.exists(named)) {
    stop("HOMSENSE_BINARY names ", named, ", which does not exist", call. = FALSE)
  }
  places <- c(named, system.file("bin", command_name(), package = "homsense"), Sys.which("homsense"), built_command())
  found <- places[nzchar(places) & file.exists(places)]
  if (length(found) == 0) {
    stop(
      "the homsense command was not found. Put the one from a release archive on the path, or name it in HOMSENSE_BINARY. ",
      "With Go (https://go.dev/dl/) and a checkout, homsense::build_command(\"path/to/checkout\") builds it",
      call. = FALSE
    )
  }
  unname(found[1])
}

build_command <- function(checkout) {
  if (!file.exists(file.path(checkout, "cmd", "homsense"))) {
    stop("`checkout` is not a checkout of homsense: ", checkout, call. = FALSE)
  }
  if (!nzchar(Sys.which("go"))) {
    stop("building the command needs Go, from https://go.dev/dl/", call. = FALSE)
  }
  dir.create(dirname(built_command()), recursive = TRUE, showWarnings = FALSE)
  arguments <- c("build", "-C", shQuote(normalizePath(checkout)), "-trimpath", "-o", shQuote(built_command()), "./cmd/homsense")
  if (system2("go", arguments) != 0) {
    stop("Go could not build the command", call. = FALSE)
  }
  invisible(built_command())
}
