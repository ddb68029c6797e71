# One start of flexmix's mixture of linear mixed models: a quadratic per class, with a common random intercept and slope
# and a common residual variance. Usage: Rscript flexmix-lmm.R FILE K. Prints the log-likelihood, and its seconds last.
suppressMessages(library(flexmix))
args <- commandArgs(TRUE)
visits <- read.csv(args[1])
set.seed(1)
# From k-means on the subjects' own slopes, as Lacuna starts from k-means. From random labels it takes far longer.
slopes <- sapply(split(visits, visits$id), function(own) if (nrow(own) > 1) cov(own$time, own$response) / (var(own$time) + 1) else 0)
start <- kmeans(slopes, as.integer(args[2]), nstart = 5)$cluster[as.character(visits$id)]
seconds <- system.time(
  fit <- flexmix(
    response ~ time + I(time^2) | id, data = visits, cluster = start,
    model = FLXMRlmm(random = ~ 1 + time, varFix = c(Random = TRUE, Residual = TRUE)),
    control = list(iter.max = 1000, minprior = 0)
  )
)[["elapsed"]]
cat(sprintf("log-likelihood %.2f, %d iterations", logLik(fit), fit@iter), "\n", seconds, "\n", sep = "")
