// The instances at the end of a batch that a halt kept from starting.
#pragma once

#include "pdd/shape.hpp"
#include "pdd/status.hpp"

namespace pdd::detail {

struct Untaken {
  Index count = 0;
  Status status = Status::not_run;
};

}  // namespace pdd::detail
