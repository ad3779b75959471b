package traceflow.flow.immiscible;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.discretization.StateArray;
import traceflow.discretization.StateGroup;
import traceflow.discretization.StepState;
import traceflow.discretization.time.Bdf;
import traceflow.flow.immiscible.PhaseBoundaries.Limit;
import traceflow.model.TwoPhaseModel;

/**
 * Counts by how much the pressure limits have changed each boundary's prescribed flux: the runoff
 * or seepage at a maximum, and the unmet evaporation at a minimum. The totals are in m3 at
 * reference conditions, and the same on all ranks.
 */
public final class LimitTotals {
  /** It is empty if the case has no limits. */
  public final StepState state;

  /** The names of the totals in the history. */
  final List<String> columns = new ArrayList<>();

  private final Communicator comm;
  private final PhaseBoundaries boundaries;
  private final Bdf bdf;

  /** By boundary: the index of the total at its maximum, and of that at its minimum. */
  private final int[] atMax;

  private final int[] atMin;

  /** Since the start, and in the last step. */
  private final StateArray totals;

  private final StateArray changes;

  public LimitTotals(Communicator comm, TwoPhaseModel model, PhaseBoundaries boundaries, Bdf bdf) {
    this.comm = comm;
    this.boundaries = boundaries;
    this.bdf = bdf;
    atMax = new int[model.boundaries().size()];
    atMin = new int[atMax.length];
    for (int patch = 0; patch < atMax.length; patch++) {
      TwoPhaseModel.Boundary boundary = model.boundaries().get(patch);
      atMax[patch] = columns.size();
      if (boundary.limits().max().isPresent()) {
        columns.add((boundary.isSeepageFace() ? "seepage:" : "runoff:") + boundary.name());
      }
      atMin[patch] = columns.size();
      if (boundary.limits().min().isPresent()) {
        columns.add("unmet_evaporation:" + boundary.name());
      }
    }
    totals = StateArray.replicated("limit_totals", new double[columns.size()]);
    changes = StateArray.replicated("limit_totals.change", new double[columns.size()]);
    state = columns.isEmpty() ? new StateGroup() : new StateGroup(totals, changes);
  }

  /** Counts the attempted step's fluxes, with the formula that moved the inventory. Collective. */
  public void advance(double[] flux) {
    if (columns.isEmpty()) {
      return;
    }
    double[] step = changes.trial;
    Arrays.fill(step, 0);
    for (int k = 0; k < boundaries.faces.length; k++) {
      double excess = flux[2 * boundaries.faces[k]] - boundaries.prescribedOutflow(k);
      if (boundaries.limit(k) == Limit.MAX) {
        step[atMax[boundaries.patch(k)]] += excess;
      } else if (boundaries.limit(k) == Limit.MIN) {
        step[atMin[boundaries.patch(k)]] -= excess;
      }
    }
    comm.allReduce(step, step.length, Reduction.SUM);
    for (int at = 0; at < step.length; at++) {
      step[at] = bdf.memory() * changes.accepted[at] + bdf.implicitStep() * step[at];
      totals.trial[at] = totals.accepted[at] + step[at];
    }
  }

  double total(int column) {
    return totals.accepted[column];
  }
}
