# One whole call of Mclust: all 14 models at k = 1 to 8, from its one start. Usage: Rscript mclust-call.R FILE.
# Prints its seconds, last.
table <- read.csv(commandArgs(TRUE)[1])
X <- as.matrix(table[setdiff(names(table), c("id", "truth"))])
suppressMessages(library(mclust))
cat(system.time(Mclust(X, G = 1:8, verbose = FALSE))[["elapsed"]], "\n")
