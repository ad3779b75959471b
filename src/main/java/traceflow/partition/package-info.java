/**
 * Domain decomposition by faces: each rank owns a set of faces, and stores every cell that has one
 * of them. This package is independent of the physics.
 */
@NullMarked
package traceflow.partition;

import org.jspecify.annotations.NullMarked;
