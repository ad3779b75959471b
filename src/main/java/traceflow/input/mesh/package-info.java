/** Mesh files in the formats of Gmsh and VTK. */
@NullMarked
package traceflow.input.mesh;

import org.jspecify.annotations.NullMarked;
