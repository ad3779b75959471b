/** TOML files as sections and values that keep their file and line for error messages. */
@NullMarked
package traceflow.input.toml;

import org.jspecify.annotations.NullMarked;
