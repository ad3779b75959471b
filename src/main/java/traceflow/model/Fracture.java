package traceflow.model;

import java.util.List;
import java.util.Optional;

/**
 * Fractures of one rock: those of one table of a case.
 *
 * @param material the index of that rock among the model's materials
 * @param group the mesh's group of inner faces that they lie on. Each is then like the one polygon,
 *     which has no points
 */
public record Fracture(
    String origin, int material, List<Polygon> polygons, Optional<String> group) {
  /**
   * A flat polygon in 3D, or a line through its points in 2D.
   *
   * @param aperture in m
   * @param permeability in m2, along it and across it
   */
  public record Polygon(String origin, List<Point> points, double aperture, double permeability) {}
}
