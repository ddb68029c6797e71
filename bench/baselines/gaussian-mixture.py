# A normal mixture with full covariances by scikit-learn. Usage: python3 gaussian-mixture.py FILE K STARTS.
# It keeps its default tolerance, which is looser than Lacuna's. Prints the log-likelihood.
import sys

import numpy
from sklearn.mixture import GaussianMixture

path, k, starts = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
with open(path) as file:
    names = file.readline().strip().split(",")
    columns = [j for j, name in enumerate(names) if name not in ("id", "truth")]
    table = numpy.loadtxt(file, delimiter=",", usecols=columns)
mixture = GaussianMixture(k, covariance_type="full", n_init=starts, random_state=1).fit(table)
print(f"log-likelihood {mixture.score(table) * len(table):.1f}")
