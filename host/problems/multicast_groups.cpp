#include "host/problems/multicast_groups.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pdd::detail {

MulticastGroups::MulticastGroups(const Arguments& arguments)
    : members_(
          membership_of(arguments.labels("group").value_or(std::vector<Index>(arguments.size("user"))))) {}

Expr MulticastGroups::phases() const {
  std::vector<std::complex<double>> each(users());
  for (Index user = 0; user < users(); ++user) each[user] = std::polar(1.0, static_cast<double>(user));
  return complex_constant({users()}, each);
}

void MulticastGroups::maximize_least(Model& model, const Expr& sinr, const Expr& channels) const {
  constexpr double tiny = 1e-30;  // keeps the logarithm finite for a user with no channel
  constexpr Index large_group = 6;
  const auto size = static_cast<double>(users());
  if (users() < large_group * count()) {
    model.maximize(min(log(sinr + tiny)), 1);
    // Each multiplier starts at 1/K, so ρ grows with K. A weak first penalty finds better local optima.
    model.suggest({.rho = std::min(0.35 * std::pow(size, 1.25), 0.7 * size),
                   .rho_factor = 0.4,
                   .inner_tolerance = 0.2,
                   .inner_tolerance_factor = 0.6,
                   .memory = 4});
    return;
  }
  // Large groups have many local optima, which differ in the phases at which the users receive. A weak
  // penalty smooths most of them out, so its minimum is found accurately and then followed. For one group an
  // offset of about the final SNR also lets a user's signal pass near 0, where the logarithm would be a wall.
  const Expr offset = 3 / sum(1 / (squared_norm(channels, 1) + tiny));
  model.maximize(min(count() == 1 ? 2 * log(sinr + offset) : log(sinr + tiny)), 1);
  model.suggest({.rho = 3 * size,
                 .rho_factor = 0.4,
                 .inner_tolerance = count() == 1 ? 0.01 : 0.05,
                 .inner_tolerance_factor = 0.9,
                 .memory = count() == 1 ? 8 : 6});
}

void MulticastGroups::report(Model& model, const Expr& received, const Expr& solved_sinr) const {
  const Expr gains = abs2(received), sinr = signal(gains) / (others(gains) + 1);
  const Expr rates = log1p(sinr) / std::numbers::ln2;
  model.output("rates", rates);
  model.output("objective", min(rates));
  model.output("loss_by_rounding", log1p(min(solved_sinr)) - log1p(min(sinr)));
}

}  // namespace pdd::detail
