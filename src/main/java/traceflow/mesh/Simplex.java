package traceflow.mesh;

/**
 * One of the triangles or tetrahedra that a cell is split into. Each has the cell's centroid as its
 * apex, and its base on a face.
 *
 * @param volume in m3; negative where the cell is not star-shaped, so that the sum is still right
 * @param edges the vectors from the apex to the corners of the base
 * @param gradients those of the barycentric coordinates of the same corners, in 1/m
 */
public record Simplex(int face, double volume, double[][] edges, double[][] gradients) {}
