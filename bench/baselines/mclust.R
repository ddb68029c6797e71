# One EM iteration of mclust's VVV model on the logs. Usage: Rscript mclust.R FILE K.
# Prints its seconds, last: the difference of a long and a short run, so no set-up counts.
args <- commandArgs(TRUE)
table <- read.csv(args[1])
X <- log(as.matrix(table[setdiff(names(table), c("id", "truth"))]))
suppressMessages(library(mclust))
z <- unmap(cut(rank(X[, 1]), as.integer(args[2]), labels = FALSE))
run <- function(iterations) {
  median(replicate(5, system.time(meVVV(X, z, control = emControl(itmax = iterations, tol = 0), warn = FALSE))[["elapsed"]]))
}
cat((run(22) - run(2)) / 20, "\n")
