# Times actuar. Arguments: the case and the largest capital. Exits with 3 if it is missing.
if (!suppressMessages(require(actuar))) quit(status = 3)
arguments <- commandArgs(trailingOnly = TRUE)
capitals <- seq(0, as.numeric(arguments[2]), length.out = 200)
erlang_claims <- list(shape = 2, rate = 1 / 8000)

work <- switch(arguments[1],
  erlang = function() ruin(
    claims = "Erlang", par.claims = erlang_claims, wait = "exponential", par.wait = list(rate = 4), premium.rate = 70400
  )(capitals),
  # With renewal arrivals actuar is right only for a premium rate of 1, so time is rescaled; and its
  # iteration stops too early at small rates, so money is too.
  renewal = function() ruin(
    claims = "Erlang", par.claims = list(shape = 2, rate = 2), wait = "Erlang", par.wait = list(shape = 4, rate = 4 / 1.1)
  )(capitals / 16000),
  panjer = function() {
    drop <- function(x) levunif(x, 10000, 22000) / 16000
    masses <- discretize(drop(x), from = 0, to = 22000 + 20, step = 20, method = "rounding")
    total <- aggregateDist("recursive", model.freq = "geometric", model.sev = masses, prob = 1 / 11,
                           x.scale = 20, maxit = 1e5, tol = 1e-7)
    1 - total(capitals)
  }
)

times <- replicate(if (arguments[1] == "erlang") 101 else 7, {
  start <- Sys.time()
  values <<- work()
  as.numeric(Sys.time() - start, units = "secs")
})
cat(sprintf('{"version": "%s", "seconds": %.6g, "values": [%s]}\n',
            packageVersion("actuar"), median(times), paste(sprintf("%.15g", values), collapse = ", ")))
