/**
 * The embedded discrete fracture model (EDFM) of Xu and others (2019). It cuts fractures into
 * segments, and adds those to a mesh as cells, with their connections as faces.
 */
@NullMarked
package traceflow.fracture;

import org.jspecify.annotations.NullMarked;
