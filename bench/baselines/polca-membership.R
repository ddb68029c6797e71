# poLCA's own example: three classes of the election's twelve ratings, with membership on PARTY, from 10 starts.
# Usage: Rscript polca-membership.R FILE. It stops where Lacuna does. Prints the seconds that the call took.
suppressMessages(library(poLCA))
table <- read.csv(commandArgs(TRUE)[1], na.strings = c("", "NA"), stringsAsFactors = TRUE)
items <- setdiff(names(table), "PARTY")
model <- as.formula(sprintf("cbind(%s) ~ PARTY", paste(items, collapse = ",")))
set.seed(1)
time <- system.time(poLCA(model, table, nclass = 3, nrep = 10, na.rm = FALSE, maxiter = 5000,
                          tol = 1e-9 * nrow(table), verbose = FALSE))
cat(time[["elapsed"]], "\n")
