/**
 * A problem as data, before any mesh is attached: two-phase flow, compositional flow, or a user's
 * own system in coefficient form.
 */
@NullMarked
package traceflow.model;

import org.jspecify.annotations.NullMarked;
