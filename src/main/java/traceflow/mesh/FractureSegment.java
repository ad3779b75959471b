package traceflow.mesh;

import java.util.List;

/**
 * The part of a flat fracture in one cell, with any slivers from the cells around it. It is a cell
 * of its own. A list of points has x, y and z of each in turn.
 *
 * @param number among all segments, from 0
 * @param origin that of the cell that it lies in
 * @param material its index among the model's materials
 * @param area in m2, of one side
 * @param parts convex polygons that make it up
 * @param outline its convex hull; in 2D, its two ends
 * @param firstPoint the number of the outline's first point, among those of all segments
 * @param edgeMatrix the mimetic transmissibility matrix of the edges through which it conducts, row
 *     by row and for a permeability of 1, in m. These edges are its first faces
 */
public record FractureSegment(
    long number,
    long origin,
    int material,
    double aperture,
    double permeability,
    double area,
    double[] centroid,
    double[] normal,
    List<double[]> parts,
    double[] outline,
    long firstPoint,
    double[] edgeMatrix) {
  /** The numbers of segments and of their outlines' points, on all ranks together. */
  public record Totals(long segments, long points) {
    public static final Totals NONE = new Totals(0, 0);
  }

  public int edgeCount() {
    return (int) Math.round(Math.sqrt(edgeMatrix.length));
  }
}
