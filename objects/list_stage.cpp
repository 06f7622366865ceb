#include "cutflow/objects/list_stage.hpp"

#include <algorithm>
#include <bit>

#include "cutflow/core/batch.hpp"
#include "cutflow/objects/sieve.hpp"

namespace cutflow::objects {
namespace {

/// One list of each living event, end to end. Lists are so short that a loop over each costs more than its work.
struct Pool {
  ObjectVector room;                     ///< It only grows.
  std::vector<std::uint32_t> starts{0};  ///< Of each list, and the end of the last.

  std::span<const Object*> all() { return {room.data(), starts.back()}; }
  std::span<const Object*> list(std::size_t i) { return {room.data() + starts[i], starts[i + 1] - starts[i]}; }

  /// Room for list i, once those before it are closed.
  const Object** open(std::size_t i, std::size_t most) {
    if (room.size() < starts[i] + most) room.resize(2 * (starts[i] + most));
    return room.data() + starts[i];
  }
  void close(std::size_t i, const Object** end) { starts[i + 1] = static_cast<std::uint32_t>(end - room.data()); }
};

class ListMaker {
 public:
  explicit ListMaker(ListRecipe recipe) : recipe_(std::move(recipe)) {
    std::vector<ListStep>& steps = recipe_.steps;
    if ((recipe_.types & bit(ObjectType::missing)) != 0) {
      steps.insert(steps.begin(), keep_if([](const Object& object) { return !object.is_missing_row(); }));
    }
    for (; !steps.empty() && steps.front().target<Sieve>() != nullptr; steps.erase(steps.begin())) {
      first_sieves_.push_back(*steps.front().target<Sieve>());
    }
  }

  void operator()(Batch& batch) {
    gather(batch);
    if (recipe_.rejects_become_jets) candidates_.assign(pool_.all().begin(), pool_.all().end());
    for (const Sieve& sieve : first_sieves_) sift(sieve);
    if (recipe_.sorted) sort_each();
    if (!recipe_.steps.empty() || !recipe_.constituents.empty() || recipe_.keep != SIZE_MAX || recipe_.pad_to > 0) {
      finish_each(batch);
    }
    if (recipe_.rejects_become_jets) recast_rejects();
    batch.set_lists(recipe_.list, recipe_.count, pool_.all(), pool_.starts);
  }

 private:
  void gather(Batch& batch) {
    // A recast object counts among the jets, and leaves the list of its own type only through that list's steps.
    const unsigned types = recipe_.types, recast_types = types & bit(ObjectType::jet);
    const bool has_source = !recipe_.source.empty();
    if (recast_types != 0) batch.make_jets();
    pool_.starts.resize(batch.alive.size() + 1);
    for (std::size_t i = 0; i < batch.alive.size(); ++i) {
      const Event event = batch[batch.alive[i]];
      const ObjectList listed = types != 0 && recipe_.within ? event.list(*recipe_.within) : ObjectList();
      const auto filed = types != 0 && !recipe_.within ? event.file_objects() : std::span<const Object>();
      const Object** end = pool_.open(i, recipe_.source.most(event) + listed.size() + filed.size());
      if (has_source) end = recipe_.source.copy_to(event, end);
      // Without a branch, since no processor can guess which objects come next.
      const auto offer = [&](const Object* object) {
        *end = object;
        end += ((types & bit(object->type)) | static_cast<unsigned>(object->recast) * recast_types) != 0;
      };
      for (const Object* object : listed) offer(object);
      for (const Object& object : filed) offer(&object);
      pool_.close(i, end);
    }
  }

  void sift(const Sieve& sieve) {
    const std::span<const Object*> objects = pool_.all();
    if (passed_before_.size() <= objects.size()) passed_before_.resize(objects.size() + 1);
    passed_before_[objects.size()] = sieve.sift(objects, passed_before_.data());
    for (std::uint32_t& start : pool_.starts) start = passed_before_[start];
  }

  /// Most files have their objects in order already, so this looks for the lists that are not.
  void sort_each() {
    const std::span<const Object*> objects = pool_.all();
    has_neighbour_.assign(objects.size() + 1, 1);
    for (const std::uint32_t start : pool_.starts) has_neighbour_[start] = 0;
    for (std::size_t place = 1, list = 0; place < objects.size(); ++place) {
      if ((has_neighbour_[place] & static_cast<int>(!(objects[place]->pt < objects[place - 1]->pt))) == 0) continue;
      while (pool_.starts[list + 1] <= place) ++list;
      sort_hardest_first(pool_.list(list));
      place = pool_.starts[list + 1];
    }
  }

  void finish_each(Batch& batch) {
    finished_.starts.resize(pool_.starts.size());
    for (std::size_t i = 0; i < batch.alive.size(); ++i) {
      objects_.clear();
      for (const Object* object : pool_.list(i)) objects_.push_back(object);
      finish(batch[batch.alive[i]]);
      const Object** end = finished_.open(i, objects_.size());
      for (const Object* object : objects_) *end++ = object;
      finished_.close(i, end);
    }
    std::swap(pool_, finished_);
  }

  void finish(const Event& event) {
    // Lists of leptons and photons are empty more often than not.
    if (!objects_.empty() || !recipe_.only_filters) {
      for (ListStep& step : recipe_.steps) step(event, objects_);
    }
    for (std::size_t i = 0; i < recipe_.constituents.size(); ++i) {
      event.set_list(recipe_.constituents[i], i < objects_.size() ? objects_[i]->constituents : ObjectList());
    }
    if (objects_.size() > recipe_.keep) objects_.resize(recipe_.keep);
    while (objects_.size() < recipe_.pad_to) objects_.push_back(event.keep({.type = ObjectType::blank}));
  }

  void recast_rejects() {
    for (const Object* object : candidates_) object->recast = true;
    for (const Object* object : pool_.all()) object->recast = false;
  }

  ListRecipe recipe_;  ///< Less the first sieves.
  std::vector<Sieve> first_sieves_;
  Pool pool_, finished_;
  ObjectVector objects_, candidates_;
  std::vector<std::uint32_t> passed_before_;
  std::vector<std::uint8_t> has_neighbour_;
};

}  // namespace

Stage list_stage(ListRecipe recipe) { return ListMaker(std::move(recipe)); }

Stage momentum_stage() {
  return [](Batch& batch) {
    batch.make_jets();
    EventBatch& input = batch.input();
    for (const std::uint32_t index : batch.alive) {
      const EventRecord& record = input.events[index];
      for (Object& object : std::span(input.objects).subspan(record.first, record.count)) {
        if (is_defined(object.mass)) object.p = momentum_of(object);
      }
    }
  };
}

ListStep keep_visible() {
  return [](const Event& event, ObjectVector& objects) {
    const auto level = static_cast<Level>(std::countr_zero(event.record().levels));
    const auto jet_class = static_cast<JetClass>(std::countr_zero(event.record().jet_classes));
    std::erase_if(objects, [&](const Object* object) {
      // Generator and fat jets hold the leptons and photons already, which count as reconstructed.
      const bool other_class = object->jet_class != jet_class && object->jet_class != JetClass::none;
      return object->type == ObjectType::missing || object->level != level || other_class;
    });
  };
}

}  // namespace cutflow::objects
