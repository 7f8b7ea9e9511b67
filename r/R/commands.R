# A function for each command but link. An argument that is NULL leaves the command's default.

sense <- function(design, values, intercept = NULL, columns = NULL, value = NULL, responses = NULL, weights = NULL,
                  group = NULL, ordered = NULL, signs = NULL, overlap = NULL, maps = NULL, estimate = NULL, noise = NULL,
                  method = NULL, box = NULL, depth = NULL, time_limit = NULL, gap = NULL, threads = NULL, seed = NULL,
                  assess = NULL, server = NULL, listen = NULL, matches = NULL, report = NULL, decimal = NULL, header = NULL,
                  no_header = NULL) {
  fit <- run("solve", c("design", "values"), mget(names(formals())), c("homsense_sense", "homsense_fit"))
  fit$intercept <- isTRUE(intercept)
  fit
}

calibrate <- function(measured, reference, range = NULL, span = NULL, gain = NULL, degree = NULL, within = NULL,
                      measured_column = NULL, reference_column = NULL, apply = NULL, output = NULL, time_limit = NULL,
                      gap = NULL, threads = NULL, seed = NULL, assess = NULL, server = NULL, listen = NULL, matches = NULL,
                      report = NULL, decimal = NULL, header = NULL, no_header = NULL) {
  run("calibrate", c("measured", "reference"), mget(names(formals())), c("homsense_calibration", "homsense_fit"))
}

align <- function(model, scene, transform = NULL, reflect = NULL, overlap = NULL, within = NULL, scale = NULL, guess = NULL,
                  viewpoints = NULL, label = NULL, columns = NULL, model_columns = NULL, scene_columns = NULL, apply = NULL,
                  output = NULL, time_limit = NULL, gap = NULL, threads = NULL, seed = NULL, assess = NULL, server = NULL,
                  listen = NULL, matches = NULL, report = NULL, decimal = NULL, header = NULL, no_header = NULL) {
  run("align", c("model", "scene"), mget(names(formals())), "homsense_map")
}

register <- function(model, scene, transform = NULL, reflect = NULL, overlap = NULL, scale = NULL, method = NULL, box = NULL,
                     depth = NULL, tolerance = NULL, label = NULL, columns = NULL, model_columns = NULL,
                     scene_columns = NULL, apply = NULL, output = NULL, time_limit = NULL, gap = NULL, threads = NULL,
                     seed = NULL, assess = NULL, server = NULL, listen = NULL, matches = NULL, report = NULL, decimal = NULL,
                     header = NULL, no_header = NULL) {
  run("register", c("model", "scene"), mget(names(formals())), "homsense_map")
}

check <- function(unknowns = NULL, rows = NULL, values = NULL, responses = NULL, signs = NULL, design = NULL,
                  intercept = NULL, columns = NULL, maps = NULL, time_limit = NULL, decimal = NULL, header = NULL,
                  no_header = NULL) {
  run("check", character(), mget(names(formals())), "homsense_check")
}
