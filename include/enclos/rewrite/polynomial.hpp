// The orders of monomials in which a rewrite may write polynomials.
#pragma once

namespace enclos {

/// In both, the variable declared first is the largest.
enum class MonomialOrder { lex, grevlex };

}  // namespace enclos
