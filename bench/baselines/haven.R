# Usage: Rscript haven.R FILE. Writes a million rows of 20 columns there if the file is absent, and prints the seconds
# that haven takes to read it.
suppressMessages(library(haven))
file <- commandArgs(TRUE)[1]
format <- tools::file_ext(file)
if (!file.exists(file)) {
  set.seed(1)
  n <- 1e6
  gaps <- function(x) replace(x, runif(n) < 0.1, NA)
  table <- c(
    replicate(12, gaps(round(rnorm(n, 100, 15), 1)), FALSE), replicate(5, gaps(rpois(n, 3) + 0), FALSE),
    replicate(2, sample(c("north", "east", "south", "west"), n, TRUE), FALSE), list(as.Date("2015-01-01") + sample(3000, n, TRUE))
  )
  dir.create(dirname(file), FALSE, TRUE)
  switch(format, sav = write_sav, dta = write_dta, xpt = write_xpt, sas7bdat = write_sas)(as.data.frame(setNames(table, paste0("v", 1:20))), file)
}
read <- switch(format, sav = read_sav, dta = read_dta, xpt = read_xpt, sas7bdat = read_sas)
cat(system.time(read(file))[["elapsed"]], "\n", sep = "")
