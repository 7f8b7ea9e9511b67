records <- function(rows = 2000) {
  set.seed(3)
  table <- data.frame(x = rnorm(rows), side = factor(sample(c("north", "east", "west"), rows, TRUE), c("west", "north", "east", "south")))
  table$y <- 1 + 2 * table$x + 3 * (table$side == "north") + rnorm(rows, sd = 0.5)
  table
}

test_that("with no wrong link, factors and NA behave as in lm", {
  need_command()
  table <- records(200)
  table$x[2] <- NA
  table$side[5] <- NA
  table$twice <- 2 * table$x
  formula <- y ~ x * side + twice + I(x^2)
  fit <- link(formula, table, rate = 0, subset = y < 8, na.action = na.exclude)
  plain <- lm(formula, table, subset = y < 8, na.action = na.exclude)
  expect_equal(coef(fit), coef(plain))
  expect_equal(confint(fit), confint(plain))
  expect_equal(fitted(fit), fitted(plain))
  expect_equal(residuals(fit), residuals(plain))
  expect_equal(predict(fit, table[1:6, ]), suppressWarnings(predict(plain, table[1:6, ])))
})

test_that("a factor is a binomial response, as in glm", {
  need_command()
  table <- transform(records(400), won = factor(ifelse(y + rlogis(400, scale = 2) > 2, "yes", "no")))
  fit <- link(won ~ x + side, table, binomial, rate = 0)
  plain <- glm(won ~ x + side, binomial, table)
  expect_equal(coef(fit), coef(plain), tolerance = 1e-6)
  expect_equal(predict(fit, table[1:3, ]), predict(plain, table[1:3, ], type = "response"), tolerance = 1e-6)
})

test_that("wrong links are corrected for, with what the linker knows", {
  need_command()
  table <- records()
  wrong <- sample(500:2000, 600)
  table$y[wrong] <- sample(table$y[wrong])
  table$checked <- seq_len(2000) < 500
  fits <- list(
    link(y ~ x + side, table),
    link(y ~ x + side, table, trusted = ifelse(checked, TRUE, NA), rate_columns = ~ x + side),
    link(y ~ x + side, table, probability = ifelse(checked, 1, 0.6))
  )
  for (fit in fits) {
    expect_identical(nobs(fit), 2000L)
    expect_identical(fit$verdict, "reliable")
    expect_equal(unname(coef(fit)), c(1, 2, 3, 0), tolerance = 0.04)
    expect_lt(mean(fit$probabilities[wrong]), 0.4)
  }
  expect_identical(unname(fits[[2]]$probabilities[1]), 1)
  expect_gt(drawn(fits[[1]]), 5000)
})

test_that("what link cannot fit is refused by name", {
  need_command()
  expect_error(link(y ~ x - 1, records()), "`formula` needs a response and an intercept")
  expect_error(link(y ~ x, records(), Gamma), "`family` must have the log link")
  expect_error(link(y ~ x, records(), rate = 2), "`rate`")
  expect_error(link(y ~ x, records(), rate_columns = "x"), "`rate_columns` must be a formula")
})
