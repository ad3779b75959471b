package traceflow.benchmarks;

import java.nio.file.Path;
import java.util.List;
import traceflow.comm.Communicator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.discretization.hybrid.Discretization;
import traceflow.flow.Connections;
import traceflow.flow.rock.Rock;
import traceflow.input.cases.Case;
import traceflow.input.deck.Deck;
import traceflow.mesh.Mesh;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;
import traceflow.simulation.RankRun;

/**
 * Prints a deck's pore volumes as "CELL CELL m3", with the same cell twice, and its
 * transmissibilities as "CELL CELL m3". Cells count from 0 through the whole grid, i fastest.
 */
public final class GridProperties {
  private GridProperties() {}

  public static void main(String[] arguments) {
    Communicator comm = ThreadRanks.alone();
    Case definition = Case.of(comm, new Deck(comm, Path.of(arguments[0])).asCase());
    Subdomain domain = new RankRun(comm, definition).domain();
    PorousModel model = (PorousModel) definition.model();
    Rock rock = new Rock(domain, model);
    Connections connections =
        Connections.of(
            domain, model, rock, Discretization.TWO_POINT, definition.numerics().quadrature());
    StringBuilder text = new StringBuilder();
    double[] volumes = rock.poreVolumes();
    for (int cell = 0; cell < volumes.length; cell++) {
      addLine(text, domain.mesh(), cell, cell, volumes[cell]);
    }
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      int first = domain.firstCell(face);
      int second = domain.secondCell(face);
      if (second != Subdomain.OUTSIDE) {
        double resistance = 0;
        for (int cell : List.of(first, second)) {
          resistance +=
              1 / connections.transmissibilities().twoPoint(connections.dofs().dofOf(cell, face));
        }
        addLine(text, domain.mesh(), first, second, 1 / resistance);
      }
    }
    System.out.print(text);
  }

  private static void addLine(StringBuilder text, Mesh mesh, int first, int second, double value) {
    text.append(mesh.origin(first))
        .append(' ')
        .append(mesh.origin(second))
        .append(' ')
        .append(value)
        .append('\n');
  }
}
