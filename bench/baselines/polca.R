# Latent classes of 0/1 columns by poLCA, with standard errors. Usage: Rscript polca.R FILE K STARTS.
# It stops where Lacuna does, at a gain of 1e-9 per subject, which is sooner than by default. Prints the log-likelihood.
args <- commandArgs(TRUE)
suppressMessages(library(poLCA))
table <- read.csv(args[1]) + 1
items <- as.formula(sprintf("cbind(%s) ~ 1", paste(names(table), collapse = ",")))
set.seed(1)
fit <- poLCA(items, table, nclass = as.integer(args[2]), nrep = as.integer(args[3]),
             maxiter = 5000, tol = 1e-9 * nrow(table), verbose = FALSE)
cat(sprintf("log-likelihood %.1f\n", fit$llik))
