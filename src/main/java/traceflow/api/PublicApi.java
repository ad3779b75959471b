package traceflow.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a type of the Java API, which later releases keep working. The guarantee covers the public
 * members and nested types that it declares, except those marked {@link Internal}. Every other type
 * is internal even if it is public, and so are the members inherited from such a type.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface PublicApi {
  /**
   * Whether the guarantee is limited to creating instances and passing them to the API.
   *
   * @return true if all methods, fields and nested types are internal
   */
  boolean constructorsOnly() default false;
}
