// Weighted sum-rate precoding for users with several antennas and streams.
//
// As in dual_uplink.hpp, an uplink with the same total power reaches the same rates. Its precoders T, with a
// matrix of receive antennas × streams for each user, are the unknowns.
#include "host/problems/mimo.hpp"

#include <cmath>
#include <numbers>

#include "host/core/message.hpp"
#include "host/problems/downlink.hpp"
#include "host/problems/wmmse.hpp"
#include "pdd/functions.hpp"

namespace pdd::detail {
namespace {

Index streams_of(const Arguments& arguments) {
  const Index most = arguments.size("receive_antenna"), streams = arguments.count("streams").value_or(most);
  if (streams < 1 || streams > most)
    misuse("input 'streams' is ", streams, "; expected 1 to ", most, ", the number of receive antennas");
  return streams;
}

Expr scale_users(const Expr& stack, const Expr& factors) {
  return multiply(stack, reshape(factors, {factors.shape().size(), 1, 1}));
}

// Declares the inputs. W and T have norm 1, and rates are in nats.
class MimoLink {
 public:
  MimoLink(const Arguments& arguments, Model& m)
      : power(nonnegative_input(arguments, m, "power")),
        weights(nonnegative_input(arguments, m, "weights", 1)),
        users_(arguments.size("user")),
        antennas_(arguments.size("antenna")),
        streams_(streams_of(arguments)),
        E_(arguments.data(m, "H")) {
    E_ = scale_users(E_, sqrt(power) / sqrt(noise_input(arguments, m)));
    // Below this SNR, rates are proportional to it and the best precoder stays, but determinants lose digits.
    constexpr double least_snr = 1e-4;
    faintness_ = minimum(norm(E_) / std::sqrt(least_snr), 1);
    E_ = multiply(E_, divide_or_zero(1, faintness_));
  }

  /// From equal powers, each user turns to the modes that get through the interference best. Alike streams
  /// would sit on a saddle point, so each gets a little less than the one before.
  Expr first_uplink() const {
    std::vector<double> tilt(all_streams());
    for (Index i = 0; i < all_streams(); ++i)
      tilt[i] = 1 - 0.1 * static_cast<double>(i) / static_cast<double>(all_streams());
    const Expr strongest =
        streams_ == E_.shape()[1] ? identity(streams_) : slice(svd(E_ * adjoint(E_)).u, 0, streams_, 2);
    const Expr even = normalised(scale_users(strongest, sqrt(weights)));
    const Svd captured = svd(identity(streams_) - errors(even));
    const Expr sizes = multiply(pow(captured.s, 0.75), constant({users_, streams_}, tilt));
    return normalised(even * multiply(captured.u, expand_dims(sizes, 1)));
  }

  Expr uplink_rate(const Expr& T) const { return -dot(weights, log_det(errors(T))); }
  Expr downlink_rate(const Expr& W) const {
    return dot(weights, log_det(identity(streams_) + reception(W).sinr));
  }

  /// Each user's rate at the true SNR.
  Expr rates(const Expr& W) const {
    const Expr sinr = reception(faintness_ * W).sinr, total = real(trace(sinr));
    const Expr series = total - squared_norm(sinr, {1, 2}, Dims::dropped) / 2;
    return where(less(total, 1e-4), series, log_det(identity(streams_) + sinr));
  }

  // Each is half a step of WMMSE: the receivers of one link, weighted by the root of their inverse errors,
  // are precoders for the other, with a weighted rate that is at least as high.
  Expr downlink_of(const Expr& T) const {
    const Expr receivers = adjoint(regularised_zero_forcing(rows(T), full({all_streams()}, 1)));
    const Expr beams = solve(cholesky(errors(T)), reshape(receivers, {users_, streams_, antennas_}));
    return normalised(adjoint(reshape(scale_users(beams, sqrt(weights)), {all_streams(), antennas_})));
  }
  Expr uplink_of(const Expr& W) const {
    const auto [filters, sinr] = reception(W);
    return normalised(
        scale_users(adjoint(solve(cholesky(identity(streams_) + sinr), adjoint(filters))), sqrt(weights)));
  }

  /// A step changes a low rate in proportion, and a high one by about a nat for each stream.
  Expr rate_scale(const Expr& at_start) const {
    return minimum(at_start, std::sqrt(streams_) * norm(weights));
  }

  Expr power, weights;

 private:
  struct Reception {
    Expr filters;  ///< J⁻¹S, for the signals S and the covariance J of interference and noise
    Expr sinr;     ///< SᴴJ⁻¹S
  };

  Index all_streams() const { return users_ * streams_; }
  /// A row for each stream of the uplink.
  Expr rows(const Expr& T) const { return reshape(adjoint(T) * E_, {all_streams(), antennas_}); }

  /// From users × any rows × all streams, each user's own columns.
  Expr own_columns(const Expr& stack) const {
    const Index height = stack.shape()[1];
    std::vector<Index> positions;
    for (Index row = 0; row < users_ * height; ++row) {
      for (Index stream = 0; stream < streams_; ++stream)
        positions.push_back(row * all_streams() + row / height * streams_ + stream);
    }
    return take(stack, positions, {users_, height, streams_});
  }

  /// The covariance of each user's errors at the uplink's MMSE receiver, from the smaller linear system.
  Expr errors(const Expr& T) const {
    const Expr B = rows(T);
    if (all_streams() <= antennas_) {
      const Expr all = inverse(identity(all_streams()) + B * adjoint(B));
      return own_columns(reshape(all, {users_, streams_, all_streams()}));
    }
    // As a sum of squares, what is left of the symbols and the noise keeps its digits at a high SNR.
    const Expr receivers = B * inverse(identity(antennas_) + adjoint(B) * B);
    const Expr left =
        reshape(identity(all_streams()) - receivers * adjoint(B), {users_, streams_, all_streams()});
    const Expr noise = reshape(receivers, {users_, streams_, antennas_});
    return left * adjoint(left) + noise * adjoint(noise);
  }

  Reception reception(const Expr& W) const {
    const Expr received = E_ * W, signals = own_columns(received);
    const Expr others = multiply(received, expand_dims(repeat(1 - identity(users_), streams_, 1), 1));
    const Expr filters = solve(identity(E_.shape()[1]) + others * adjoint(others), signals);
    return {filters, adjoint(signals) * filters};
  }

  Index users_, antennas_, streams_;
  Expr E_;  ///< the channels, for unit power and noise, over faintness_
  Expr faintness_ = 1;
};

Model mimo_model(const Arguments& arguments) {
  Model m;
  const MimoLink link(arguments, m);
  const Expr first = link.first_uplink();
  const Variable T = m.complex_variable("uplink", first.shape(), sphere(1)).start(first).scale(1);
  m.maximize(link.uplink_rate(T), link.rate_scale(link.uplink_rate(first)));

  const Expr unit_W = link.downlink_of(T);
  m.output("W", sqrt(link.power) * unit_W);
  report_rates(m, link.rates(unit_W));
  m.output("objective", dot(link.weights, link.rates(unit_W)) / std::numbers::ln2);
  m.output("loss_by_rounding", link.uplink_rate(T) - link.downlink_rate(unit_W));
  T.warm_start(link.uplink_of(project(sphere(1), m.previous("W"))));
  m.suggest({.inner_tolerance = 1e-3, .memory = 6});
  return m;
}

}  // namespace

Model mimo_wmmse_model(const Arguments& arguments) {
  Model m;
  const MimoLink link(arguments, m);
  const auto rate = [&](const Expr& W) { return link.downlink_rate(W); };
  const auto step = [&](const Expr& W) { return link.downlink_of(link.uplink_of(W)); };
  const Expr first = link.downlink_of(link.first_uplink());
  const Variable W = m.complex_variable("beams", first.shape(), sphere(1)).start(first).scale(1);
  m.maximize(rate(W) * divide_or_zero(1, link.rate_scale(rate(first))));
  m.output("objective", dot(link.weights, link.rates(W)) / std::numbers::ln2);
  W.update(extrapolated_steps(step, rate, W));
  return m;
}

namespace baselines {
std::vector<Baseline> of_mimo();
}

Definition mimo() {
  using enum Parameter::Kind;
  return {{"mimo",
           "Weighted sum-rate precoding for users with several antennas and streams",
           "Maximises sum_k weights_k log2 det(I + S_k J_k^-1) subject to ||W||^2 <= power. User k receives\n"
           "H[k] x, with no conjugate. S_k is the covariance of its own streams, and J_k that of the other\n"
           "users' streams and the noise.\n"
           "Outputs: W (antennas x (users * streams)), user by user, and rates (users).",
           rate_label,
           {{"H",
             complex,
             {"user", "receive_antenna", "antenna"},
             "Channels: amplitude gains from the antennas to each user's antennas",
             true},
            power_parameter(),
            {"streams", count, {}, "Streams for each user (default: as many as receive antennas)"},
            noise_parameter(),
            weights_parameter()}},
          mimo_model,
          dropped_channel_draws({transmit_snr()}),
          {{"users", 2}, {"receive_antennas", 2}, {"antennas", 6}, {"snr_db", 10}},
          baselines::of_mimo()};
}

}  // namespace pdd::detail
