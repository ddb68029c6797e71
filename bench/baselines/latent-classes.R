# A vectorized EM for categorical columns with gaps, to poLCA's tolerance. Usage: Rscript latent-classes.R FILE K STARTS.
# Prints the best log-likelihood, and its seconds last.
args <- commandArgs(TRUE)
table <- read.csv(args[1])
k <- as.integer(args[2])
set.seed(1)
seconds <- system.time({
  blocks <- lapply(table, function(column) outer(column, sort(unique(column)), "=="))
  item <- rep(seq_along(blocks), sapply(blocks, ncol))
  X <- do.call(cbind, blocks) + 0
  X[is.na(X)] <- 0
  normalized <- function(counts) counts / rowsum(counts, item)[item, , drop = FALSE]
  best <- max(replicate(as.integer(args[3]), {
    chances <- normalized(matrix(runif(ncol(X) * k), ncol(X)))
    shares <- rep(1 / k, k)
    height <- -Inf
    for (iteration in 1:5000) {
      joint <- exp(X %*% log(pmax(chances, 1e-300))) * rep(shares, each = nrow(X))
      totals <- rowSums(joint)
      gain <- sum(log(totals)) - height
      height <- sum(log(totals))
      if (gain < 1e-10) break
      posterior <- joint / totals
      shares <- colMeans(posterior)
      chances <- normalized(crossprod(X, posterior))
    }
    height
  }))
})[["elapsed"]]
cat(best, "\n", seconds, "\n", sep = "")
