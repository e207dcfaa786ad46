#pragma once

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a template.
/// Compiles a class template for every supported dimension and degree.
#define RDMOOD_INSTANTIATE(Class)                                                                  \
  template class Class<1, 1>;                                                                      \
  template class Class<1, 2>;                                                                      \
  template class Class<1, 3>;                                                                      \
  template class Class<2, 1>;                                                                      \
  template class Class<2, 2>;                                                                      \
  template class Class<2, 3>
// NOLINTEND(bugprone-macro-parentheses)
