# One iteration of e1071::cmeans at fuzziness 1.5, on the standardized, mean-filled table.
# Usage: Rscript cmeans.R FILE K. Prints its seconds, last: the difference of a long and a short run, so no set-up counts.
args <- commandArgs(TRUE)
table <- read.csv(args[1])
Z <- scale(table[setdiff(names(table), c("id", "truth"))])
Z[is.na(Z)] <- 0
start <- Z[seq_len(as.integer(args[2])), ] + 0.1

run <- function(iterations) {
  seconds <- replicate(7, system.time(
    fit <<- e1071::cmeans(Z, start, iter.max = iterations, m = 1.5, control = list(reltol = 1e-300)))[["elapsed"]])
  c(median(seconds), min(fit$iter, iterations))
}
difference <- run(22) - run(2)
cat(difference[1] / difference[2], "\n")
