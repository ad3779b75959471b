package traceflow.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleBinaryOperator;
import org.junit.jupiter.api.Test;
import traceflow.comm.transport.ThreadRanks;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.model.PorousModel;
import traceflow.partition.Decomposition;
import traceflow.partition.Subdomain;

/** Two components move along a closed column of nine cells, on three ranks. */
class PositivityLimiterTest {
  private static final int CELLS = 9;
  private static final double STEP = 4;
  private static final double PORE_VOLUME = 0.2;

  /**
   * One rank's view of a move.
   *
   * @param moles by a cell's place in the column and component, after the move
   * @param passed the same for what has left each cell for the next, per pore volume
   * @param overdrawn the last place that any rank names, or -1
   */
  private record Moved(double[] moles, double[] passed, int overdrawn) {}

  /** The functions take a cell's place and a component, and give amounts per pore volume. */
  private static void move(
      DoubleBinaryOperator held, DoubleBinaryOperator sent, double slack, Consumer<Moved> check) {
    Case column =
        new CaseReference(
                Path.of("examples/compositional/2010-3.toml"),
                List.of("mesh.box={ size = [9], cells = [9] }", "wells="))
            .read();
    ThreadRanks.run(
        3,
        comm -> {
          Subdomain domain = Decomposition.of(comm, column.mesh(), 0, column.partition());
          LocalDofs dofs = new LocalDofs(domain);
          double[] from = new double[2 * domain.cellCount()];
          Arrays.setAll(from, at -> held.applyAsDouble(place(domain, at / 2), at % 2));
          double[] flux = new double[2 * dofs.traceCount()];
          for (int at = 0; at < 2 * domain.ownedFaceCount(); at++) {
            flux[at] = perAmount(domain, at / 2) * sent.applyAsDouble(left(domain, at / 2), at % 2);
          }
          Attempt attempt = new Attempt();
          attempt.begin(0, STEP, false, false);
          Bdf euler = new Bdf(1);
          euler.begin(attempt);
          double[] volumes = new double[domain.cellCount()];
          Arrays.fill(volumes, PORE_VOLUME);
          Inventory inventory = new Inventory(dofs, 2, volumes, from, euler);
          Sources none = new Sources(domain, (PorousModel) column.model());
          int cell =
              Math.floorDiv(
                  new PositivityLimiter(dofs, inventory, none).advance(flux, STEP, slack), 2);
          double[] to = inventory.trial;
          double[] moles = new double[2 * CELLS];
          double[] passed = new double[2 * CELLS];
          for (int at = 0; at < to.length; at++) {
            moles[2 * place(domain, at / 2) + at % 2] = domain.owns(at / 2) ? to[at] : 0;
          }
          for (int at = 0; at < 2 * domain.ownedFaceCount(); at++) {
            double scale = perAmount(domain, at / 2);
            passed[2 * left(domain, at / 2) + at % 2] += scale == 0 ? 0 : flux[at] / scale;
          }
          Arrays.setAll(moles, k -> comm.sum(moles[k]));
          Arrays.setAll(passed, k -> comm.sum(passed[k]));
          check.accept(
              new Moved(moles, passed, (int) comm.max(cell < 0 ? -1 : place(domain, cell))));
          return 0;
        });
  }

  private static int place(Subdomain domain, int cell) {
    return (int) domain.mesh().cellId(cell);
  }

  private static int left(Subdomain domain, int face) {
    return Math.min(place(domain, domain.firstCell(face)), place(domain, domain.lastCell(face)));
  }

  /** The flux out of a face's first cell that moves a unit amount to the right; 0 at the ends. */
  private static double perAmount(Subdomain domain, int face) {
    return (place(domain, domain.lastCell(face)) - place(domain, domain.firstCell(face)))
        * PORE_VOLUME
        / STEP;
  }

  /** Each cell has what it held, plus what came from the left, less what went to the right. */
  private static void assertBalanced(DoubleBinaryOperator held, Moved moved) {
    assertThat(moved.overdrawn()).isEqualTo(-1);
    for (int at = 0; at < 2 * CELLS; at++) {
      int place = at / 2;
      double gain = (place == 0 ? 0 : moved.passed()[at - 2]) - moved.passed()[at];
      assertThat(moved.moles()[at])
          .isNotNegative()
          .isCloseTo(held.applyAsDouble(place, at % 2) + gain, within(1e-14));
    }
  }

  @Test
  void fluxesThatTheCellsCanGivePassWhole() {
    DoubleBinaryOperator held = (place, i) -> 2 + place + i;
    DoubleBinaryOperator sent = (place, i) -> Math.sin(3 * place + i);
    move(
        held,
        sent,
        0,
        moved -> {
          assertBalanced(held, moved);
          for (int at = 0; at < 2 * CELLS - 2; at++) {
            assertThat(moved.passed()[at])
                .isCloseTo(sent.applyAsDouble(at >> 1, at % 2), within(1e-14));
          }
        });
  }

  /** Only the first cell holds component 0, a little less than each cell is to pass on. */
  @Test
  void aShortageIsPassedDownTheFlowAndNothingIsClipped() {
    DoubleBinaryOperator held = (place, i) -> i == 1 ? 2 : place == 0 ? 1 - 1e-7 : 0;
    move(
        held,
        (place, i) -> 1,
        1e-3,
        moved -> {
          assertBalanced(held, moved);
          for (int place = 0; place < CELLS - 1; place++) {
            assertThat(moved.passed()[2 * place]).isBetween(1 - 1e-4, 1 - 1e-7);
            assertThat(moved.passed()[2 * place + 1]).isCloseTo(1, within(1e-14));
          }
        });
  }

  @Test
  void aCellThatLacksMoreThanTheSlackIsNamed() {
    DoubleBinaryOperator held = (place, i) -> 50;
    DoubleBinaryOperator sent = (place, i) -> place == 4 && i == 1 ? 51 : 0;
    move(held, sent, 0.009, moved -> assertThat(moved.overdrawn()).isEqualTo(4));
    move(held, sent, 0.011, moved -> assertBalanced(held, moved));
  }
}
