"""The macaque hierarchy fit against R's VGAM. Needs Rscript and that package."""

import subprocess

from timing import DATA, race

import primateconn as pc

VGAM = """
suppressMessages(library(VGAM))
d <- read.csv(file("stdin"), colClasses = c(source = "character", target = "character"))
areas <- setdiff(union(d$source, d$target), "V1")
X <- sapply(areas, function(a) (d$target == a) - (d$source == a))
y <- cbind(d$supra, d$infra)
# X moves only the mean, and the intercept only the dispersion.
only <- list("(Intercept)" = rbind(0, 1), X = rbind(1, 0))
seconds <- system.time(fit <- vglm(y ~ X, betabinomial(zero = NULL), constraints = only))
cat(seconds[["elapsed"]], logLik(fit))
"""

if __name__ == "__main__":
    graph = pc.studies.Sources(DATA).macaque
    ours = race({"fit": lambda: pc.fit_hierarchy(graph)})["fit"]
    counts = pc.to_counts(graph).to_csv()
    output = subprocess.check_output(["Rscript", "-e", VGAM], input=counts, text=True)
    theirs, loglik = map(float, output.split())
    print(f"primateconn {ours:7.3f} s, log-likelihood {pc.fit_hierarchy(graph).loglik:.2f}")
    print(f"VGAM        {theirs:7.3f} s, log-likelihood {loglik:.2f}")
    print(f"VGAM / primateconn {theirs / ours:.0f} ({DATA} data)")
