package traceflow.flow.rock;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.MatrixUtils;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.discretization.hybrid.RaviartThomas;
import traceflow.failure.Numbers;
import traceflow.mesh.Box;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshSource;
import traceflow.model.Model;
import traceflow.model.PorousModel;

/**
 * How well a mesh's cells suit their permeability K. A model without rock has K = 1.
 *
 * @param aspectRatio a cell's longest principal axis over its shortest, which on a brick is the
 *     ratio of its sides
 * @param angle a cell's largest angle, in degrees, between K times a face's normal and the line
 *     from its centroid to that face's; two-point fluxes are consistent only where it is 0
 * @param farFromMonotone the number of cells that are {@link Transmissibilities#isFarFromMonotone}
 * @param flat the number of those that are simplices or pyramids with a large angle
 */
public record MeshQuality(
    int dimension, long cells, Spread aspectRatio, Spread angle, long farFromMonotone, long flat) {
  /** The mean and the largest value over the cells. */
  public record Spread(double mean, double largest) {}

  /** The angle, in degrees, that simplices reach in a brick three times as wide as it is thick. */
  private static final double FLAT_ANGLE = 55;

  /** A mesher leaves a few slivers in any mesh, which are no reason for another shape. */
  private static final double ADVISED_SHARE = 0.1;

  /** Measures the cells that this rank is to count. Collective. */
  public static MeshQuality of(Communicator comm, Mesh mesh, IntPredicate isCounted, Model model) {
    List<PorousModel.Material> materials =
        model instanceof PorousModel porous ? porous.materials() : List.of();
    MaterialMap map = new MaterialMap(mesh, materials);
    CellGeometry geometry = CellGeometry.ofSection(mesh);
    RaviartThomas element = new RaviartThomas(Quadrature.LUMPED);
    CellPermeability permeability = new CellPermeability(geometry);
    double[] k =
        materials.isEmpty() ? new double[] {1, 0, 0, 0, 1, 0, 0, 0, 1} : permeability.tensor;
    double[] site = new double[4];
    double[] b = new double[mesh.mostFaces() * mesh.mostFaces()];
    double[] sums = new double[5];
    double[] largest = new double[2];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      if (isCounted.test(cell)) {
        geometry.load(cell).centroidAndOrigin(site);
        if (!materials.isEmpty()) {
          PorousModel.Material material = materials.get(map.of(cell, site));
          if (material.poreFraction(site) == 0) {
            continue;
          }
          permeability.load(material, site);
        }
        element.inverseMass(geometry, k, b, 0, geometry.faceCount(), 1);
        double ratio = aspectRatio(geometry);
        double angle = angle(geometry, k);
        boolean isFar = Monotonicity.isFar(b, geometry.faceCount());
        sums[0]++;
        sums[1] += ratio;
        sums[2] += angle;
        sums[3] += isFar ? 1 : 0;
        boolean isPointed = geometry.shape().isSimplex() || geometry.shape() == CellShape.PYRAMID;
        sums[4] += isFar && isPointed && angle > FLAT_ANGLE ? 1 : 0;
        largest[0] = Math.max(largest[0], ratio);
        largest[1] = Math.max(largest[1], angle);
      }
    }
    comm.allReduce(sums, sums.length, Reduction.SUM);
    comm.allReduce(largest, largest.length, Reduction.MAX);
    return new MeshQuality(
        mesh.dimension(),
        (long) sums[0],
        new Spread(sums[1] / sums[0], largest[0]),
        new Spread(sums[2] / sums[0], largest[1]),
        (long) sums[3],
        (long) sums[4]);
  }

  /** Two lines for the user. */
  public List<String> describe() {
    return List.of(
        String.format(
            Locale.ROOT,
            "mesh quality: aspect ratio %.1f on average and %.1f at most; non-orthogonality to K %.0f degrees on average and %.0f at most",
            aspectRatio.mean,
            aspectRatio.largest,
            angle.mean,
            angle.largest),
        farFromMonotone == 0
            ? "mesh quality: no cell is far from monotone"
            : "mesh quality: "
                + share(farFromMonotone)
                + " of the cells are far from monotone; at fronts they take two-point fluxes, which are less accurate");
  }

  /** Names a cell shape that would serve a flow better, if many cells are flat. */
  public Optional<String> advice(MeshSource source, Model model) {
    if (flat <= ADVISED_SHARE * (double) cells || !(model instanceof PorousModel)) {
      return Optional.empty();
    }
    String remedy =
        source instanceof Box
            ? "set mesh.box.shape = \"" + (dimension == 2 ? "quadrilateral" : "hexahedron") + "\""
            : "give mesh.file a mesh that follows the layers (in Gmsh: Extrude with Layers and Recombine)";
    return Optional.of(
        "%s of the cells are %s that are too flat for their permeability; %s would be more accurate and faster, so %s"
            .formatted(
                share(flat),
                dimension == 2 ? "triangles" : "tetrahedra or pyramids",
                dimension == 2 ? "quadrilaterals" : "hexahedra or prisms",
                remedy));
  }

  private String share(long count) {
    return Numbers.rounded(100.0 * (double) count / (double) cells, 2) + "%";
  }

  private static double aspectRatio(CellGeometry cell) {
    double[] covariance = new double[9];
    cell.covariance(covariance);
    int d = cell.axes().count();
    double[][] spanned = new double[d][d];
    for (int at = 0; at < d * d; at++) {
      int i = cell.axes().get(at / d);
      int j = cell.axes().get(at % d);
      spanned[at / d][at % d] = covariance[3 * Math.min(i, j) + Math.max(i, j)];
    }
    double[] variances =
        new EigenDecompositionSymmetric(MatrixUtils.createRealMatrix(spanned)).getEigenvalues();
    return Math.sqrt(variances[0] / variances[d - 1]);
  }

  private static double angle(CellGeometry cell, double[] k) {
    double leastCosine = 1;
    for (int face = 0; face < cell.faceCount(); face++) {
      double product = 0;
      double conormalSquared = 0;
      double distanceSquared = 0;
      for (int axis = 0; axis < 3; axis++) {
        double conormal = cell.flux(face, k, 3 * axis);
        product += conormal * cell.toFace(face, axis);
        conormalSquared += conormal * conormal;
        distanceSquared += cell.toFace(face, axis) * cell.toFace(face, axis);
      }
      if (!RaviartThomas.isImpermeable(cell, k, face)) {
        leastCosine = Math.min(leastCosine, product / Math.sqrt(conormalSquared * distanceSquared));
      }
    }
    return Math.toDegrees(Math.acos(Math.max(-1, leastCosine)));
  }
}
