# Wrote the other files here, under R 4.2.2: Rscript write.R
table <- data.frame(
  when = as.POSIXct("2024-03-01 10:01:00", tz = "UTC") + 60 * 0:2,
  stamp = c("2024-03-01 10:01:00", "2024-03-01 10:02:00", "2024-03-01 10:03:00"),
  site = c("pier", "mast", "pier"),
  temp = c(22.5, NA, -1.25),
  co2 = c(410, 420, 400)
)
writers <- list(
  csv = write.csv,
  csv2 = write.csv2,
  table = write.table,
  table_comma = function(...) write.table(..., sep = ","),
  table_tab = function(...) write.table(..., sep = "\t"),
  table_decimal_comma = function(...) write.table(..., dec = ",")
)
for (name in names(writers)) {
  file <- file(paste0(name, ".txt"), "w")
  for (row_names in c(TRUE, FALSE)) for (quote in c(TRUE, FALSE)) {
    writers[[name]](table, file, row.names = row_names, quote = quote)
    cat("\n", file = file)
  }
  close(file)
}
