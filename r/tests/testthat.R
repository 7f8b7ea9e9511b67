library(testthat)
library(homsense)

test_check("homsense")
