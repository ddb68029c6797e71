# What haven reads, as JSON that keeps every bit. Usage: Rscript haven.R read FILE...; or write FOLDER, which first
# writes seeded tables in each format there.
suppressMessages(library(haven))
args <- commandArgs(TRUE)
files <- args[-1]

if (args[1] == "write") {
  set.seed(18)
  folder <- args[2]
  for (case in 1:6) {
    n <- c(1, 2, 9, 80, 700, 5000)[case]
    gaps <- function(x) replace(x, runif(n) < 0.15 & seq_len(n) < n, NA)
    text <- function(most, letters) vapply(seq_len(n), function(i) paste(c("x", sample(letters, sample(0:most, 1), TRUE), "z"), collapse = ""), "")
    plain <- data.frame(
      real = gaps(rnorm(n) * 10^sample(-20:20, n, TRUE)), zeros = gaps(rpois(n, 0.7) + 0), whole = gaps(sample(-300:300, n, TRUE)),
      short = text(5, c(letters, " ")), accents = text(12, c("é", "ß", "日", "😀", "a")),
      day = gaps(as.Date("1950-01-01") + sample(30000, n, TRUE)), moment = gaps(as.POSIXct("1955-01-01", "UTC") + round(runif(n, 0, 2e9)))
    )
    attr(plain$real, "label") <- "A measurement"
    labelled <- plain
    labelled$arm <- labelled(gaps(sample(c(1, 2, 3), n, TRUE)), c(Placebo = 1, `Low dose` = 2, `High dose` = 3))
    labelled$essay <- text(c(3, 300, 600, 2500, 40, 9)[case], letters)
    spss <- labelled
    spss$clock <- hms::hms(gaps(sample(86399, n, TRUE)))
    spss$score <- labelled_spss(sample(c(1:20, 97:99, -1), n, TRUE) + 0, c(Refused = 99), na_values = -1, na_range = c(97, 99))
    stata <- labelled
    stata$tagged <- replace(rnorm(n), 1, tagged_na("c"))
    path <- function(ending) file.path(folder, paste0(case, ending))
    for (how in c("byte", "none", "zsav")) write_sav(spss, path(paste0(how, ".sav")), compress = how)
    for (version in 13:15) write_dta(stata[if (version == 13) names(stata) != "accents" else TRUE], path(paste0("v", version, ".dta")), version = version)
    for (version in c(8, 10, 12)) write_dta(stata[!names(stata) %in% c("essay", "accents")], path(paste0("v", version, ".dta")), version = version)
    for (version in c(5, 8)) write_xpt(plain, path(paste0("v", version, ".xpt")), version = version, name = "data")
    suppressWarnings(write_sas(plain, path(".sas7bdat")))
  }
  files <- list.files(folder, full.names = TRUE)
}

quoted <- function(x) {
  x <- gsub("([\"\\\\])", "\\\\\\1", enc2utf8(x))
  for (code in 1:31) x <- gsub(intToUtf8(code), sprintf("\\u%04x", code), x, fixed = TRUE, useBytes = FALSE)
  paste0("\"", x, "\"")
}
digits <- function(x) ifelse(is.na(x), "null", sprintf("%.17g", x))
listed <- function(x) paste0("[", paste(x, collapse = ","), "]")
column <- function(name, x) {
  kind <- if (inherits(x, "Date")) "date" else if (inherits(x, "POSIXct")) "moment" else if (inherits(x, "hms")) "clock" else if (is.character(x)) "text" else "number"
  cells <- function(x) if (kind == "text") ifelse(is.na(x) | x == "", "null", quoted(x)) else digits(as.numeric(x))
  labels <- attr(x, "labels")
  sprintf(
    '{"name":%s,"kind":"%s","label":%s,"cells":%s,"codes":%s,"names":%s}', quoted(name), kind, quoted(c(attr(x, "label", TRUE), "")[1]),
    listed(cells(as.vector(unclass(x)))), listed(if (length(labels)) cells(labels)), listed(if (length(labels)) quoted(names(labels)))
  )
}
for (file in files) {
  table <- switch(tools::file_ext(file), sav = , zsav = read_sav, dta = read_dta, xpt = read_xpt, sas7bdat = read_sas)(file)
  cat(sprintf('{"file":%s,"columns":%s}\n', quoted(file), listed(mapply(column, names(table), table))))
}
