/** Readers of case files and of the meshes, tables and property files that they refer to. */
@NullMarked
package traceflow.input;

import org.jspecify.annotations.NullMarked;
