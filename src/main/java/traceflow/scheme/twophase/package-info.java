/** What the schemes for two-phase flow share: rock, state, conditions and the mass balance. */
@NullMarked
package traceflow.scheme.twophase;

import org.jspecify.annotations.NullMarked;
