test_that("sense returns the planted matching, counted from 1", {
  need_command()
  set.seed(1)
  design <- matrix(rnorm(180), 60, dimnames = list(NULL, c("a", "it's, \"b\"", "c")))
  rows <- sample(60)
  values <- drop(4 + design[rows, ] %*% c(1.5, -2, 0.5)) + rnorm(60, sd = 1e-5)
  fit <- sense(design, values, intercept = TRUE)
  expect_equal(coef(fit), stats::setNames(c(4, 1.5, -2, 0.5), c("intercept", colnames(design))), tolerance = 1e-4)
  expect_identical(rows[fit$matches[, 2]], fit$matches[, 1])
  expect_equal(predict(fit, as.data.frame(design)[rows, 3:1]), values, tolerance = 1e-4, ignore_attr = TRUE)
  expect_true(all(confint(fit)[, 1] < coef(fit) & coef(fit) < confint(fit)[, 2]))
  expect_error(predict(fit, data.frame(A = 1, b = 2, c = 3)), "lacks the columns")
  expect_output(print(fit), "^Reliable")
  expect_output(print(summary(fit)), "lower bound")
  expect_gt(drawn(fit), 5000)

  values[1] <- NA
  expect_warning(holed <- sense(unname(design), values, intercept = TRUE), "skipped", class = "homsense_warning")
  expect_identical(rows[holed$matches[, 2]], holed$matches[, 1])
  both <- data.frame(design, y = drop(design %*% 1:3), batch = rep(c("x", "long label"), 30), check.names = FALSE)
  expect_equal(unname(coef(sense(both, both, value = "y", group = "batch"))), 1:3)
})

test_that("bad input names the argument", {
  need_command()
  expect_error(sense(list(1), 1:3), "`design` must be numbers")
  expect_error(sense(matrix(rnorm(20), 10), 1:2), "values: too few")
  expect_error(sense(matrix(rnorm(20), 10), 1:10, time_limit = -1), "`time_limit`")
  expect_error(sense("absent.csv", 1:10), "absent.csv")
})

test_that("a calibration and a map apply to more data", {
  need_command()
  set.seed(2)
  pixels <- sort(runif(25, 0, 2000))
  lamp <- quietly(calibrate(pixels + rnorm(25, sd = 0.01), 4000 + 2 * pixels, range = c(4000, 8000)))
  expect_equal(predict(lamp, c(500, 1000)), c(5000, 6000), tolerance = 1e-4)

  move <- function(points) cbind(10 - points[, 2], 20 + points[, 1])
  model <- matrix(runif(160), 80)
  scene <- move(model)[80:1, ] + rnorm(160, sd = 1e-4)
  others <- matrix(runif(6), 3)
  for (transform in c("rigid", "polynomial", "spline")) {
    fit <- quietly(align(model, scene, transform = transform))
    expect_equal(predict(fit, others), move(others), tolerance = 1e-4)
    expect_equal(predict(fit, model), predict(fit))
  }
  fit <- register(model, scene, transform = "rigid")
  expect_identical(rowSums(fit$matches), rep(81, 80))
  expect_equal(coef(fit)[1:2, 3], c(10, 20), tolerance = 1e-4)
  expect_identical(dim(confint(fit)), c(9L, 2L))
  expect_gt(drawn(fit), 5000)
})

test_that("check counts rows and maps from 1", {
  need_command()
  expect_identical(check(unknowns = 3, rows = 100, values = 5)$all_points, "not_unique")
  expect_setequal(check(design = c(1, -1, 2, -2))$witness$first$rows, 1:4)
  expect_setequal(vapply(check(unknowns = 1, maps = list(diag(3), diag(1:3)))$pairs, function(pair) pair$first, 0L), 1:2)
})

test_that("every flag of the command is an argument", {
  need_command()
  functions <- list(solve = sense, calibrate = calibrate, align = align, register = register, check = check, link = link)
  for (command in names(functions)) {
    usage <- system2(find_command(), c(command, "--help"), stdout = TRUE)
    flags <- chartr("-", "_", sub("^ +--([a-z-]+).*", "\\1", grep("^ +--", usage, value = TRUE)))
    # link's formula names the columns, and its data are never a file.
    needless <- c("json", if (command == "link") c("response", "columns", "decimal", "header", "no_header"))
    expect_gt(length(flags), 10)
    expect_identical(setdiff(flags, c(needless, names(formals(functions[[command]])))), character())
  }
})

test_that("without the command, the error says how to get it", {
  before <- Sys.getenv(c("HOMSENSE_BINARY", "PATH", "R_USER_CACHE_DIR"))
  on.exit(do.call(Sys.setenv, as.list(before)))
  skip_if(nzchar(system.file("bin", package = "homsense")), "the package carries the command")
  Sys.setenv(HOMSENSE_BINARY = "", PATH = "/usr/bin:/bin", R_USER_CACHE_DIR = tempfile())
  skip_if(nzchar(Sys.which("homsense")), "the system has the command")
  expect_error(check(unknowns = 1, rows = 3), "build_command")
  expect_error(build_command(tempdir()), "not a checkout")
})
