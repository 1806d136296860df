# Writes the files beside it: Rscript make.R, in a UTF-8 locale.
m <- matrix(sin(1:36), 12, dimnames = list(NULL, c("a", "Rück", "c d")))
df <- as.data.frame(m)
saveRDS(df, "version-2.rds", version = 2, compress = "bzip2")
save(df, file = "ascii.RData", ascii = TRUE)
saveRDS(ts(m, start = 1990), "matrix.rds", compress = "xz")
saveRDS(list(about = "x", data = as.list(df)), "list.rds", compress = FALSE)
saveRDS(setNames(df, iconv(names(df), "UTF-8", "latin1")), "latin1.rds")

typed <- cbind(df, group = factor(c(3, 1, 2)), when = as.Date("2020-01-01") + c(NA, 2:12),
               at = .POSIXct(sin(1:12) * 1e9), flag = m[, 1] > 0, id = 1:12)
typed$a <- scale(typed$a, FALSE, FALSE)
typed$parts <- as.list(1:12)
saveRDS(typed, "typed.rds")
saveRDS(cbind(df, count = c(NA, 5L, -999L, 9:1)), "gaps.rds")

f <- compiler::cmpfun(function(x) x + 1)
bytes <- as.raw(1:3)
delayedAssign("promise", stop("This is never run."))
save(f, bytes, promise, df, file = "workspace.RData", eval.promises = FALSE)
save(df, m, file = "two.RData")
saveRDS(structure(list(a = 1:2e9, b = 1:2e9), class = "data.frame", row.names = c(NA, -2e9L)),
        "long.rds")
