package traceflow.flow;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.Discretization;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.flow.rock.Rock;
import traceflow.flow.rock.Transmissibilities;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.MeshOutline;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;
import traceflow.well.Completions;

/**
 * Where fluid can flow on a rank: through the faces that are not no-flow boundaries, and through
 * the wells' perforations.
 *
 * @param facesWithCondition the owned faces that have a boundary condition, in rising order
 * @param patches for each of those, the last of the model's boundaries that covers it
 */
public record Connections(
    int[] facesWithCondition,
    int[] patches,
    Completions completions,
    LocalDofs dofs,
    Transmissibilities transmissibilities) {
  /** Collective. */
  public static Connections of(
      Subdomain domain,
      PorousModel model,
      Rock rock,
      Discretization discretization,
      Quadrature quadrature) {
    Communicator comm = domain.comm();
    int[] conditions = comm.computeCollectively(() -> conditionsByFace(domain, model.boundaries()));
    Completions completions = Completions.of(domain, rock, model);
    LocalDofs dofs =
        new LocalDofs(
            domain,
            face -> domain.secondCell(face) == Subdomain.OUTSIDE && conditions[face] < 0,
            completions.perforations());
    int[] faces =
        IntStream.range(0, conditions.length).filter(face -> conditions[face] >= 0).toArray();
    return new Connections(
        faces,
        Arrays.stream(faces).map(face -> conditions[face]).toArray(),
        completions,
        dofs,
        new Transmissibilities(
            dofs, rock, model.gravity(), discretization, quadrature, completions.wellIndices()));
  }

  public Subdomain domain() {
    return dofs.domain();
  }

  private static int[] conditionsByFace(
      Subdomain domain, List<? extends PorousModel.Patch> conditions) {
    CellGeometry geometry = new CellGeometry(domain.mesh());
    MeshOutline outline = domain.mesh().outline();
    int[] byFace = new int[domain.ownedFaceCount()];
    Arrays.fill(byFace, -1);
    int[] outer =
        Arrays.stream(domain.boundaryFaces()).filter(face -> !domain.isImpermeable(face)).toArray();
    for (int c = 0; c < conditions.size(); c++) {
      PorousModel.Patch condition = conditions.get(c);
      String group = condition.group().orElse(condition.name());
      boolean anywhere =
          condition.where().isPresent()
              && condition.group().isEmpty()
              && !outline.boundaries().names().contains(group);

      for (int face : outer) {
        if ((anywhere || domain.isInGroup(face, group))
            && condition
                .where()
                .map(
                    where ->
                        where.at(
                                geometry
                                    .load(domain.firstCell(face))
                                    .faceCentroid(domain.faceInCell(domain.firstCell(face), face)),
                                0)
                            != 0)
                .orElse(true)) {
          byFace[face] = c;
        }
      }
    }
    return byFace;
  }
}
