need_command <- function() skip_if(inherits(try(find_command(), silent = TRUE), "try-error"), "the command is not installed")

quietly <- function(expression) suppressWarnings(expression, classes = "homsense_warning")

drawn <- function(fit) {
  path <- tempfile()
  grDevices::pdf(path)
  plot(fit)
  grDevices::dev.off()
  file.size(path)
}
