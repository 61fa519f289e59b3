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

# Random tables. Above each stand a column's name, its number and its values.
set.seed(0)
file <- file("random.txt", "w")
for (k in 1:90) {
  n <- sample(c(2, 3, 6, 12), 1)
  others <- list(
    when = as.POSIXct("2024-03-01 10:00:00", tz = "UTC") + 60 * 1:n,
    day = as.Date("2024-01-01") + 1:n,
    site = sample(c("pier", "mast"), n, TRUE),
    wet = sample(c(TRUE, FALSE), n, TRUE),
    month = sample(6, n, TRUE),
    remark = sample(c("north pier", "wet, cold", "gate 4; shut"), n, TRUE)
  )
  values <- sample(list(sample(9, n, TRUE), round(rnorm(n, 400, 20)), round(rnorm(n), 2)), 1)[[1]]
  if (runif(1) < 0.3) values[n] <- NA
  name <- sample(c("co2", "wind.speed", "air temp"), 1)
  columns <- c(sample(others, sample(0:3, 1)), setNames(list(values), name))
  table <- as.data.frame(sample(columns), check.names = FALSE)
  rownames(table) <- sample(list(1:n, 3 + 1:n, sample(99, n), paste("gate", 1:n)), 1)[[1]]
  row_names <- runif(1) < 0.75
  # Without quotes, a space or a comma within a cell would break the table.
  has_spaces <- any(grepl(" ", c(name, rownames(table), table$remark)))
  number <- which(names(table) == name) + row_names
  cat(name, ",", number, ",", paste(values, collapse = " "), "\n", sep = "", file = file)
  write <- writers[[1 + k %% length(writers)]]
  write(table, file, row.names = row_names, quote = has_spaces || runif(1) < 0.4)
  cat("\n", file = file)
}
close(file)
