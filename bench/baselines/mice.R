# Usage: Rscript mice.R FILE IMPUTATIONS ITERATIONS. Predictive mean matching. Prints its seconds, last.
args <- commandArgs(TRUE)
table <- read.csv(args[1])
X <- table[setdiff(names(table), c("id", "truth"))]
invisible(loadNamespace("mice"))
seconds <- system.time(mice::mice(X, m = as.integer(args[2]), maxit = as.integer(args[3]), printFlag = FALSE, seed = 1))
cat(seconds[["elapsed"]], "\n")
