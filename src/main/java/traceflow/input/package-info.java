/** Reads what users write: case files, with their units and formulas, and Gmsh meshes. */
@NullMarked
package traceflow.input;

import org.jspecify.annotations.NullMarked;
