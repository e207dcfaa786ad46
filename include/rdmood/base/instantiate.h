#pragma once

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a template.
/// Compiles a class template for every degree, on intervals and triangles.
#define RDMOOD_INSTANTIATE(Class)                                                                  \
  template class Class<1, 1>;                                                                      \
  template class Class<1, 2>;                                                                      \
  template class Class<1, 3>;                                                                      \
  template class Class<2, 1>;                                                                      \
  template class Class<2, 2>;                                                                      \
  template class Class<2, 3>

/// On tetrahedra too.
#define RDMOOD_INSTANTIATE_ALL(Class)                                                              \
  RDMOOD_INSTANTIATE(Class);                                                                       \
  template class Class<3, 1>;                                                                      \
  template class Class<3, 2>;                                                                      \
  template class Class<3, 3>

/// A class template that depends on the dimension alone.
#define RDMOOD_INSTANTIATE_DIMS(Class)                                                             \
  template class Class<1>;                                                                         \
  template class Class<2>;                                                                         \
  template class Class<3>

/// A function template that depends on the dimension alone, and has no overloads.
#define RDMOOD_INSTANTIATE_FUNCTION(name)                                                          \
  template decltype(name<1>) name<1>;                                                              \
  template decltype(name<2>) name<2>;                                                              \
  template decltype(name<3>) name<3>
// NOLINTEND(bugprone-macro-parentheses)
