// Replaces the global operator new, to count its calls. The array forms come through these.
#include <cstdlib>
#include <new>

#include "bench/benchmarks.hpp"

namespace {

thread_local std::uint64_t count = 0;

}  // namespace

std::uint64_t fieldloom::cli::allocation_count() noexcept { return count; }

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++count;
  return std::malloc(size == 0 ? 1 : size);
}

void* operator new(std::size_t size) {
  void* memory = operator new(size, std::nothrow);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
