#include <rdmood/restart/checkpoint_header.h>
#include <rdmood/restart/checkpoint_reader.h>

namespace rdmood
{
CheckpointReader::CheckpointReader(const std::filesystem::path &path,
                                   const Communicator &communicator)
    : communicator(communicator)
{
  verify_checkpoint(path, communicator);
  agree_on_damage(
      [&]
      {
        file.emplace(path, &communicator);
        run = file->read_run();
      });
}

void CheckpointReader::agree_on_damage(const std::function<void()> &work) const
{
  std::string cause;
  try
  {
    work();
  }
  catch (const DamagedCheckpoint &damage)
  {
    cause = damage.what();
  }
  if (cause = communicator.first_text(cause); !cause.empty())
    throw DamagedCheckpoint(cause);
}
} // namespace rdmood
