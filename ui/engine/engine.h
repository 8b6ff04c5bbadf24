#pragma once

#include "engine/latest_job.h"
#include "engine/scene.h"

#include <spinsketch/formats/design_file.h>

#include <deque>

namespace spinsketch::ui {

/// A refusal, as the window shows it.
struct Problem {
    QString place;
    QString reason;

    QString text() const { return place.isEmpty() ? reason : place + ": " + reason; }
    bool operator==(const Problem&) const = default;
};

/// Turns designs into scenes, off the GUI thread. One worker composes scenes, coarsely at once and finely
/// when the hand rests. Another runs searches, whose pulses are shown as they improve.
class Engine : public QObject {
    Q_OBJECT

public:
    Engine();

    void show(const Design& design, const ViewSettings& view);
    /// Forgets all pulses, as for another file.
    void reset();
    /// The next design that this solves gets this very pulse; any other optimal design starts from it.
    void adopt(const Solution& solution);
    /// The next search starts from this pulse.
    void startFrom(const Solution& start);
    /// Ends the search, and keeps its best pulse.
    void stopSearch();
    /// Searches again for the same design, from its present pulse.
    void resumeSearch();
    bool wasStopped() const { return m_wasStopped; }

    /// The last good scene; null until there is one.
    const ScenePtr& scene() const { return m_scene; }
    /// Why the scene is not that of the current design.
    const std::optional<Problem>& problem() const { return m_problem ? m_problem : m_searchProblem; }
    /// Whether the scene is of the current design, with a pulse that was made for it.
    bool showsCurrentPulse() const;
    /// The newest optimised pulse, with the design that it was made for.
    const std::optional<Solution>& solution() const { return m_solution; }
    /// From 0 to 1 while a search runs.
    std::optional<double> searchProgress() const { return m_progress; }
    bool isIdle() const { return m_composer.isIdle() && m_searcher.isIdle(); }

signals:
    void sceneChanged();
    void problemChanged();
    void searchChanged();

private:
    void forget(const Design& design);
    void arrangeSearch();
    void search();
    void abandonSearch();
    void compose();
    void setProblem(std::optional<Problem>& kept, const std::optional<Problem>& problem);

    Design m_design;
    ViewSettings m_view;
    ScenePtr m_scene;
    bool m_showsStandIn = false; ///< The pulse of an earlier design, until the search has one for this.
    std::optional<Problem> m_problem;

    std::optional<Design> m_searched; ///< What the running or finished search is for.
    std::optional<double> m_progress;
    bool m_wasStopped = false;
    std::optional<Problem> m_searchProblem;
    std::optional<Solution> m_solution;
    std::optional<FourierMethod> m_chosenTerms;
    std::deque<Solution> m_finished; ///< So that undo brings back the same pulse. The newest is last.
    std::uint64_t m_searchNumber = 0;
    std::uint64_t m_oldestWelcomeSearch = 0;
    std::uint64_t m_fileNumber = 0;

    LatestJob m_composer;
    LatestJob m_searcher;
};

} // namespace spinsketch::ui
