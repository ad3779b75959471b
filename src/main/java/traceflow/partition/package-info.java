/**
 * Domain decomposition by faces: each rank owns a group of faces and stores every cell that has one
 * of them. Nothing here knows the physics.
 */
@NullMarked
package traceflow.partition;

import org.jspecify.annotations.NullMarked;
