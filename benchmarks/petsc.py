"""PETSc's side of the benchmarks: the exported trace systems, solved by BiCGSTAB on one core."""
import glob
import sys
import time

import numpy
import scipy.io
import scipy.sparse

sys.path += glob.glob("/usr/lib/petscdir/*/*real/lib/python3/dist-packages")
from petsc4py import PETSc  # noqa: E402

# Each with its defaults, and with cheaper settings.
PRECONDITIONERS = {
    "GAMG": {"pc_type": "gamg"},
    "GAMG with SOR": {"pc_type": "gamg", "mg_levels_ksp_type": "richardson",
                      "mg_levels_ksp_max_it": 1, "mg_levels_pc_type": "sor"},
    "BoomerAMG": {"pc_type": "hypre"},
    "BoomerAMG with HMIS": {"pc_type": "hypre", "pc_hypre_boomeramg_coarsen_type": "HMIS",
                            "pc_hypre_boomeramg_interp_type": "ext+i",
                            "pc_hypre_boomeramg_P_max": 4, "pc_hypre_boomeramg_agg_nl": 1,
                            "pc_hypre_boomeramg_no_CF": True},
}
BASES = "p_w, p_n", "p_c, p_n"


class System:
    """One exported system, in phase pressures and in the basis that suits PETSc's multigrid."""

    def __init__(self, folder):
        matrix = scipy.io.mmread(f"{folder}/matrix.mtx").tocsr()
        rhs = scipy.io.mmread(f"{folder}/rhs.mtx").ravel()
        blocks = matrix.tobsr((2, 2))
        self.baij = PETSc.Mat().createBAIJ(matrix.shape, 2, csr=(blocks.indptr, blocks.indices, blocks.data))
        # (p_w, p_n) -> (p_c, p_n), for rows and unknowns; the change is its own inverse.
        change = scipy.sparse.kron(scipy.sparse.identity(len(rhs) // 2), [[-1, 1], [0, 1]]).tocsr()
        self.bases = dict(zip(BASES, [(aij(matrix), rhs), (aij(change @ matrix @ change), change @ rhs)]))
        self.ilu = bicgstab(self.baij, {"pc_type": "ilu"})
        self.ilu.setUp()
        self.rhs = rhs

    def ilu_iteration(self, iterations):
        """The seconds for one iteration with ILU(0) on 2 x 2 blocks."""
        self.ilu.setTolerances(rtol=0, atol=0, divtol=1e300, max_it=iterations)
        seconds = timed_solve(self.ilu, self.rhs)
        return seconds / self.ilu.getIterationNumber()

    def solve(self, preconditioner, basis):
        """The seconds of set-up and solve to 1e-8, or infinity if it fails."""
        matrix, rhs = self.bases[basis]
        solver = bicgstab(matrix, PRECONDITIONERS[preconditioner])
        solver.setTolerances(rtol=1e-8, atol=0, max_it=40)
        seconds = timed_solve(solver, rhs)
        result = seconds if solver.getConvergedReason() > 0 else numpy.inf
        solver.destroy()
        return result


def aij(matrix):
    matrix = matrix.tocsr().sorted_indices()
    return PETSc.Mat().createAIJ(matrix.shape, bsize=2, csr=(matrix.indptr, matrix.indices, matrix.data))


def bicgstab(matrix, options):
    solver = PETSc.KSP().create()
    solver.setOperators(matrix)
    solver.setOptionsPrefix(f"s{time.monotonic_ns()}_")
    database = PETSc.Options(solver.getOptionsPrefix())
    for key, value in {"ksp_type": "bcgs", "ksp_pc_side": "right", **options}.items():
        database[key] = value
    solver.setFromOptions()
    return solver


def timed_solve(solver, rhs):
    b = PETSc.Vec().createWithArray(rhs, bsize=2)
    x = b.duplicate()
    start = time.perf_counter()
    solver.solve(b, x)
    return time.perf_counter() - start
