package traceflow.fracture;

import traceflow.mesh.EmbeddedFace;

/**
 * A connection as one of its cells has it.
 *
 * @param fracture the number of the flat fracture that it leads to or along, which is no barrier to
 *     it
 */
record Link(EmbeddedFace face, int fracture) {
  void write(Message out) {
    out.put(face.id())
        .put(face.owner())
        .put(face.center())
        .put(face.normal())
        .put(face.area())
        .put(face.distance())
        .put(face.boundary())
        .put(face.otherBoundary())
        .put(fracture);
  }

  static Link read(Message.Reader in) {
    return new Link(
        new EmbeddedFace(
            in.word(),
            in.integer(),
            in.reals(),
            in.reals(),
            in.real(),
            in.real(),
            in.integer(),
            in.integer()),
        in.integer());
  }
}
