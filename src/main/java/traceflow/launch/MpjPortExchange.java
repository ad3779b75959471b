package traceflow.launch;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.IntStream;

/**
 * The server through which the ranks of MPJ's cluster device, {@code niodev}, find each other. Each
 * rank sends the two ports that it listens on, and gets the addresses and ports of all.
 */
final class MpjPortExchange implements AutoCloseable {
  /**
   * The device reads the address table as one string of under 64 kB, with up to 33 bytes a rank.
   */
  static final int MAX_RANKS = 1980;

  /** Messages above this size in bytes use the rendezvous protocol. It is MPJ's own default. */
  private static final int EAGER_LIMIT = 128 * 1024;

  private static final int HANDSHAKE_TIMEOUT_MILLIS = 10_000;

  private record Peer(Socket socket, int writePort, int readPort) {}

  private final int ranks;
  private final ServerSocket server;
  private final Map<Integer, Peer> peers = new ConcurrentSkipListMap<>();

  MpjPortExchange(int ranks) throws IOException {
    this.ranks = ranks;
    server = new ServerSocket(0, ranks);
  }

  /** The device's configuration, for a rank that reaches this host by the given name. */
  String configuration(String host) {
    return String.join(
        ";",
        "#Number of Processes;" + ranks,
        "#Protocol Switch Limit;" + EAGER_LIMIT,
        "#Server Name;" + host,
        "#Server Port;" + server.getLocalPort());
  }

  /** Waits for every rank, and then answers them all. */
  void serve() throws IOException {
    while (peers.size() < ranks) {
      register(server.accept());
    }
    server.close();
    for (Peer peer : peers.values()) {
      try (Socket socket = peer.socket()) {
        new DataOutputStream(socket.getOutputStream()).writeUTF(table(socket.getLocalAddress()));
      }
    }
  }

  private void register(Socket socket) throws IOException {
    try {
      socket.setSoTimeout(HANDSHAKE_TIMEOUT_MILLIS);
      DataInputStream in = new DataInputStream(socket.getInputStream());
      if (in.readUTF().equals("Sending Info")) {
        Peer peer = new Peer(socket, in.readInt(), in.readInt());
        int rank = in.readInt();
        if (rank >= 0 && rank < ranks && peers.putIfAbsent(rank, peer) == null) {
          return;
        }
      }
    } catch (IOException notOneOfOurRanks) {
      // Any program on the network may connect to the port, so ignore a failed handshake.
    }
    socket.close();
  }

  /**
   * Formats the address table for one rank. Local ranks may have connected over loopback, which
   * other hosts cannot reach, so they are listed under the address at which the receiving rank
   * reached this host.
   */
  private String table(InetAddress thisHost) {
    StringBuilder table = new StringBuilder("#Peer Information");
    peers.forEach(
        (rank, peer) -> {
          InetAddress address = peer.socket().getInetAddress();
          table.append(
              ";%s@%s@%s@%s"
                  .formatted(
                      (address.isLoopbackAddress() ? thisHost : address).getHostAddress(),
                      peer.readPort(),
                      peer.writePort(),
                      rank));
        });
    return table.toString();
  }

  /** Returns the ranks that have not connected yet. It is thread-safe. */
  List<Integer> missing() {
    return IntStream.range(0, ranks).filter(rank -> !peers.containsKey(rank)).boxed().toList();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
