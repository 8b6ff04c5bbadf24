#pragma once

#include <QStringList>

#include <functional>

class QWidget;

namespace spinsketch::ui {

/// File dialogs that start in the folder last used. Empty if the user cancels.
/// A name without an extension gets that of the chosen filter.
QString askWhereToSave(QWidget* parent, const QString& title, const QString& suggestion,
                       const QStringList& filters);
QString askWhatToOpen(QWidget* parent, const QString& title, const QStringList& filters);

void showRefusal(QWidget* parent, const QString& message);

/// Runs `work`. If it throws an InputError, shows that and returns false.
bool attempt(QWidget* parent, const std::function<void()>& work);

} // namespace spinsketch::ui
