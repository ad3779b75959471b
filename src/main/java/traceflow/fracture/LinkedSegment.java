package traceflow.fracture;

import java.util.List;
import java.util.stream.IntStream;
import traceflow.mesh.FractureSegment;

/** A segment of the flat fracture with this number, and its connections. */
record LinkedSegment(int fracture, FractureSegment segment, List<Link> links) {
  /** Its number and that of its first point count from those of its rank, which this adds. */
  void write(Message out, FractureSegment.Totals before) {
    out.put(fracture)
        .put(before.segments() + segment.number())
        .put(segment.origin())
        .put(segment.material())
        .put(segment.aperture())
        .put(segment.permeability())
        .put(segment.area())
        .put(segment.centroid())
        .put(segment.normal())
        .put(segment.parts(), (part, same) -> same.put(part))
        .put(segment.outline())
        .put(before.points() + segment.firstPoint())
        .put(segment.edgeMatrix())
        .put(links, Link::write);
  }

  static LinkedSegment read(Message.Reader in) {
    return new LinkedSegment(
        in.integer(),
        new FractureSegment(
            in.word(),
            in.word(),
            in.integer(),
            in.real(),
            in.real(),
            in.real(),
            in.reals(),
            in.reals(),
            in.list(Message.Reader::reals),
            in.reals(),
            in.word(),
            in.reals()),
        in.list(Link::read));
  }

  /** The ranks that store it. */
  IntStream ranks() {
    return links.stream().mapToInt(link -> link.face().owner()).distinct();
  }
}
