# Usage: Rscript read-csv.R FILE. Prints the seconds that read.csv took, last.
cat(system.time(read.csv(commandArgs(TRUE)[1]))[["elapsed"]], "\n")
