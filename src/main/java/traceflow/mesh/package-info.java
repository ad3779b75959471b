/**
 * Face-based meshes: cell topology, stored geometry, generated boxes and uniform refinement. A
 * {@link traceflow.mesh.Mesh} holds one rank's part of the whole mesh.
 */
@NullMarked
package traceflow.mesh;

import org.jspecify.annotations.NullMarked;
