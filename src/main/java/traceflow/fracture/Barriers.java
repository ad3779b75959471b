package traceflow.fracture;

import java.util.List;
import java.util.function.IntPredicate;
import traceflow.mesh.Vectors;

/**
 * The resistance of fractures to flow across them. A connection runs from one cell's centroid to
 * its face, and on to the other's centroid. Each fracture of aperture w and permeability k that it
 * passes through adds w / (k A) to its inverse transmissibility, where A is the face's area as seen
 * along the fracture's normal. The faces that step along a fracture then have its area in sum, and
 * no path between its two sides avoids it, whether through the matrix or through another fracture.
 */
final class Barriers {
  /**
   * The least cosine between the two normals, so that a fracture that conducts never closes a face.
   */
  private static final double LEAST_COSINE = 1e-3;

  private final List<FlatFracture> fractures;
  private final int[] near;
  private final double[] centroid;

  /** For a cell's centroid, and the numbers of the fractures that come near its connections. */
  Barriers(List<FlatFracture> fractures, int[] near, double[] centroid) {
    this.fractures = fractures;
    this.near = near;
    this.centroid = centroid;
  }

  /** In 1/m3, from the centroid to a face; infinite if a fracture seals it. */
  double resistance(double[] center, double[] areaVector, IntPredicate isExempt) {
    double sum = 0;
    for (int number : near) {
      FlatFracture fracture = fractures.get(number);
      if (!isExempt.test(number) && fracture.parts(centroid, center)) {
        double area =
            Math.max(
                Math.abs(Vectors.dot(areaVector, fracture.plane.normal())),
                LEAST_COSINE * Vectors.length(areaVector));
        sum += fracture.definition.aperture() / (fracture.definition.permeability() * area);
      }
    }
    return sum;
  }

  /**
   * The same for a connection of a cell, which is a segment of the fracture {@code own} unless that
   * is -1.
   */
  double resistance(Link link, int own) {
    return resistance(
        link.face().center(),
        Vectors.times(link.face().area(), link.face().normal()),
        number -> number == link.fracture() || number == own);
  }
}
