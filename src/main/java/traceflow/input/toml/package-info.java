/** TOML files as sections and values that know their place in the file. */
@NullMarked
package traceflow.input.toml;

import org.jspecify.annotations.NullMarked;
