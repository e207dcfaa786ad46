#include <rdmood/restart/checkpoint_header.h>
#include <rdmood/restart/checkpoint_reader.h>

namespace rdmood
{
CheckpointReader::CheckpointReader(const std::filesystem::path &path,
                                   const Communicator &communicator)
    : communicator(communicator), path(path)
{
  verify_checkpoint(path, communicator);
  agree_on_damage(
      [&]
      {
        file.emplace(path);
        run = file->read_run();
      });
}

void CheckpointReader::agree_on_damage(const std::function<void()> &work) const
{
  std::string cause;
  std::string failure;
  try
  {
    work();
  }
  catch (const DamagedCheckpoint &damage)
  {
    cause = damage.what();
  }
  catch (const std::system_error &error)
  {
    failure = error.code().message();
  }
  if (failure = communicator.first_text(failure); !failure.empty())
    throw RunFailure(text("Cannot read the checkpoint ", path.string(), ": ", failure, "."));
  if (cause = communicator.first_text(cause); !cause.empty())
    throw DamagedCheckpoint(cause);
}
} // namespace rdmood
